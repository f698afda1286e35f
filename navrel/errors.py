"""The error for input that cannot be used. Imports nothing, so that commands start fast."""

__all__ = ["InputError"]


class InputError(ValueError):
    """A parameter, table or file is wrong; the message names the cause and the place."""

    def _render_traceback_(self) -> list[str]:
        # IPython shows this in place of a traceback, which would only hide the message.
        return [f"InputError: {self}"]
