"""Turns rows of cells, from text or a workbook, into channels."""
