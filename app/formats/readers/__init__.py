"""One module for each format that can be opened. `app.formats.reading` lists them."""
