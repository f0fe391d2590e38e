"""The page that reviews and labels a session."""
