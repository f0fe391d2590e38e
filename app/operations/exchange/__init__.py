"""Import, export, datasets and anonymising."""
