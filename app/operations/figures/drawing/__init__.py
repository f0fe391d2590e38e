"""Drawing sheets with matplotlib: no Qt, no pyplot and no display. Import it late, as matplotlib is slow to load."""
