"""What the analysis panels and the report show, as plain descriptions of plots and tables."""
