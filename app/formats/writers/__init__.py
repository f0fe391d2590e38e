"""One module for each format that can be exported. `app.operations.exporting` lists them."""
