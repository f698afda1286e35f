"""What the engine raises, apart from it so that catching it does not import papermill."""


class CellFailed(Exception):
    """A cell raised an error; the message says which cell, which line and what."""
