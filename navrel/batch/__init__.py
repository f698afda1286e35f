"""Papermill runs, sweeps, the gallery and the report. Internal: use the `navrel` command."""
