"""A file as sheets of raw cells."""
