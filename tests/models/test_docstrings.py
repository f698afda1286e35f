"""Every public model and simulation says what it takes and what it gives."""

import importlib
import inspect
import re

import pytest

from support import reference

MODULES = [*(f"navrel.models.{name}" for name in reference.MODELS), "navrel.simulation"]


def public_callables():
    for module_name in MODULES:
        module = importlib.import_module(module_name)
        for name in module.__all__:
            value = getattr(module, name)
            yield pytest.param(value, id=f"{module_name}.{name}")
            if not inspect.isclass(value):
                continue
            for member in vars(value):
                method = getattr(value, member)
                if not member.startswith("_") and (
                    inspect.isfunction(method) or inspect.ismethod(method)
                ):
                    yield pytest.param(method, id=f"{module_name}.{name}.{member}")


def section(value, titles):
    """Return the text under a heading of a numpy-style docstring, or nothing."""
    pattern = rf"^(?:{titles})\n-+\n(.*?)(?=^\w+\n-+\n|\Z)"
    found = re.search(pattern, inspect.getdoc(value), re.MULTILINE | re.DOTALL)
    return found[1] if found else ""


@pytest.mark.parametrize("value", list(public_callables()))
def test_each_argument_and_the_result_are_described(value):
    arguments = [name for name in inspect.signature(value).parameters if name != "self"]
    entries = section(value, "Parameters|Attributes")
    assert re.findall(r"^(\w+) : .+\n    \S", entries, re.MULTILINE) == arguments
    if not inspect.isclass(value):
        assert re.match(r"\S.*\n    \S", section(value, "Returns"))
    assert "\n" not in inspect.getdoc(value).split("\n\n")[0]
