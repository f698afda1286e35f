"""Importing the large libraries, which is most of a short command's time."""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager

# Optional, and of no use in batch: jsonschema's checker of web addresses, which takes seconds to
# build its grammar, and ipykernel's debugger.
_UNUSED = ("rfc3987_syntax", "debugpy")


@contextmanager
def quickly() -> Iterator[None]:
    """Speed up the block's imports. Afterwards, what was left out can be imported as usual."""
    hidden = [name for name in _UNUSED if name not in sys.modules]
    sys.modules.update(dict.fromkeys(hidden))  # type: ignore[arg-type]
    gc.disable()  # nothing imported is garbage, and looking for some takes a fifth of the time
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()
        for name in hidden:
            del sys.modules[name]
