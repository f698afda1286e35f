"""navrel: a research compendium on the reliability of ship navigation."""

from typing import TYPE_CHECKING, Any

from navrel.errors import InputError

if TYPE_CHECKING:
    from navrel.study import Study

__all__ = ["InputError", "Study"]


def __getattr__(name: str) -> Any:
    # Study brings in pandas and matplotlib, which `navrel --help` must not wait for.
    if name == "Study":
        from navrel.study import Study

        return Study
    raise AttributeError(f"module 'navrel' has no attribute {name!r}")
