"""The page that previews and records."""
