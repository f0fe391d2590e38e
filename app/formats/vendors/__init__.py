"""Tables as particular programs write them. Each module's `read(parsed, table)` says whether the table was its own."""
