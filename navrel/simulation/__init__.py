"""Monte Carlo twins of the models. They draw the events themselves and share no formula.

Each takes a sample size and a `seed`, works in chunks so that memory stays flat, and returns
estimates with 95 % intervals.
"""

from navrel.simulation._accidents import simulate_prevented
from navrel.simulation._bridge import simulate_availability
from navrel.simulation._estimates import Estimate, affordable
from navrel.simulation._lifetimes import simulate_lifetimes, simulate_structure, simulate_voyages
from navrel.simulation._logs import simulate_logs
from navrel.simulation._observed import simulate_observation
from navrel.simulation._queue import simulate_channel
from navrel.simulation._renovation import simulate_renovation
from navrel.simulation._standby import simulate_standby, simulate_standby_survival
from navrel.simulation._team import simulate_team
from navrel.simulation._watch import simulate_watch

__all__ = [
    "Estimate",
    "affordable",
    "simulate_availability",
    "simulate_channel",
    "simulate_lifetimes",
    "simulate_logs",
    "simulate_observation",
    "simulate_prevented",
    "simulate_renovation",
    "simulate_standby",
    "simulate_standby_survival",
    "simulate_structure",
    "simulate_team",
    "simulate_voyages",
    "simulate_watch",
]
