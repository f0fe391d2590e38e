"""The dialogs for import, export and datasets, and the report."""
