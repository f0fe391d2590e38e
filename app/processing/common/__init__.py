"""What the methods for several signals share."""
