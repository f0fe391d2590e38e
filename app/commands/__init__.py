"""One module per command: arguments in, one operation called."""
