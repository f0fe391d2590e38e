"""One module for each format that can be exported. `app.operations.exchange.exporting` lists them."""
