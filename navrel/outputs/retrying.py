"""Wait for a file that is held for a moment, as a virus scanner on Windows holds a new one."""

import time
from collections.abc import Callable
from typing import ParamSpec, TypeVar

_PAUSES = (0.05, 0.1, 0.2, 0.4, 0.8, 1.6)  # seconds; a file that is held longer is open somewhere

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


def with_retries(
    step: Callable[_Arguments, _Result], *args: _Arguments.args, **kwargs: _Arguments.kwargs
) -> _Result:
    """Take a step on a file, and try again for a few seconds while it is refused."""
    for pause in _PAUSES:
        try:
            return step(*args, **kwargs)
        except PermissionError:
            time.sleep(pause)
    return step(*args, **kwargs)
