"""Papermill runs and sweeps. Internal: use the `navrel` command."""
