"""Typed functions on arrays. Nothing here touches a file, a thread or a device."""
