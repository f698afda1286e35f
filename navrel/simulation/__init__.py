"""Monte Carlo twins of the models. They draw the events themselves and share no formula.

Each takes a sample size and a `seed`, works in chunks so that memory stays flat, and returns
estimates with 95 % intervals.
"""

import importlib
import pkgutil

from navrel.simulation._accidents import simulate_prevented
from navrel.simulation._estimates import Estimate, affordable
from navrel.simulation._lifetimes import simulate_lifetimes, simulate_structure, simulate_voyages
from navrel.simulation._queue import simulate_channel, simulate_team
from navrel.simulation._standby import simulate_standby, simulate_standby_survival
from navrel.simulation._watch import simulate_watch

__all__ = [
    "Estimate",
    "affordable",
    "simulate_channel",
    "simulate_lifetimes",
    "simulate_prevented",
    "simulate_standby",
    "simulate_standby_survival",
    "simulate_structure",
    "simulate_team",
    "simulate_voyages",
    "simulate_watch",
]

for _found in pkgutil.iter_modules(__path__):
    _module = importlib.import_module(f"{__name__}.{_found.name}")
    for _name in getattr(_module, "__all__", ()):
        globals()[_name] = getattr(_module, _name)
        __all__ += [_name] * (_name not in __all__)
