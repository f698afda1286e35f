"""Pages and the gallery, made from stored results only. Internal."""
