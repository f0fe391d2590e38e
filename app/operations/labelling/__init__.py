"""Marking, raters and suggestions."""
