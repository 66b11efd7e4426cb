"""Loss development, from a triangle to a reserve."""
