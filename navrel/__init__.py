"""navrel: a research compendium on the reliability of ship navigation."""

from typing import TYPE_CHECKING, Any

from navrel.errors import InputError

if TYPE_CHECKING:
    from navrel.stored.run import load
    from navrel.study import Study

__all__ = ["InputError", "Study", "load"]


def __getattr__(name: str) -> Any:
    # These bring in pandas and matplotlib, which `navrel --help` must not wait for.
    if name == "Study":
        from navrel.study import Study

        return Study
    if name == "load":
        from navrel.stored.run import load

        return load
    raise AttributeError(f"module 'navrel' has no attribute {name!r}")
