"""Printed value against computed value. The only reader of data/published/. Internal."""
