"""The header, and the cells under it."""
