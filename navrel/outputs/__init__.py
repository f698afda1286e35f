"""Results as bytes in each file format, and their safe placing in a folder. Internal."""
