"""The one liberty that navrel takes with another package."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

# jsonschema loads this checker of web addresses wherever JupyterLab has installed it. Building its
# grammar takes seconds, and no notebook's schema uses it.
_ADDRESS_CHECKER = "rfc3987_syntax"


@contextmanager
def without_address_checker() -> Iterator[None]:
    """Hide the checker from the block's imports. Afterwards it can be imported as usual."""
    if _ADDRESS_CHECKER in sys.modules:
        yield
        return
    sys.modules[_ADDRESS_CHECKER] = None  # type: ignore[assignment]
    try:
        yield
    finally:
        del sys.modules[_ADDRESS_CHECKER]
