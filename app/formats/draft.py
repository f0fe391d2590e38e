"""The former home of `find_channel`."""

from app.formats.parsed_file import find_channel

__all__ = ["find_channel"]
