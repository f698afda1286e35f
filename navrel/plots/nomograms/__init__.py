"""The four-quadrant charts, and their scales."""
