"""The bench, protocols, live analysis, recovery and device checks."""
