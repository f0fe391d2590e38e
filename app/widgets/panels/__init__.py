"""The analysis panels: the widgets that choose, draw and export the figures of `app.operations.figures`."""
