"""Monte Carlo twins of the models. They draw the events themselves and share no formula.

Each takes a sample size and a `seed`, works in chunks so that memory stays flat, and returns
estimates with 95 % intervals.
"""

from navrel.simulation.estimates import Estimate, affordable
from navrel.simulation.queue import simulate_channel, simulate_observation, simulate_team
from navrel.simulation.redundancy import (
    simulate_ageing,
    simulate_lifetimes,
    simulate_renovation,
    simulate_standby,
    simulate_standby_survival,
    simulate_structure,
    simulate_voyages,
)
from navrel.simulation.ship import simulate_availability, simulate_logs, simulate_prevented
from navrel.simulation.watch import simulate_watch

__all__ = [
    "Estimate",
    "affordable",
    "simulate_ageing",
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
