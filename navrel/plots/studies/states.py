"""The state graphs of one channel and of a standby system."""

from matplotlib.axes import Axes

from navrel.language import numeral, translated
from navrel.models.standby import Standby
from navrel.plots.diagrams.graphs import state_graph
from navrel.wording import number

_STATES_IN_ROW = 5
_ROW_STEP = 0.8  # down to the next row, where a step across is 1
_ABOVE_ROW = 1.3


def channel_graph(ax: Axes, idle_failures: bool) -> None:
    """Draw the state graph of one channel, with or without failures while it is idle."""
    idle, busy, failed = "S₀\nidle", "S₁\nbusy", "S₂\nfailed"
    moves = [(idle, busy, "λ"), (busy, idle, "μ"), (busy, failed, "ν"), (failed, idle, "γ")]
    key = {
        "λ": "arrival rate of requests",
        "μ": "service rate",
        "γ": "recovery rate",
        "ν": "failure rate while busy",
    }
    if idle_failures:
        moves.append((idle, failed, "ν′"))
        key["ν′"] = "failure rate while idle"
    places = {idle: (0, 2.1), busy: (2, 2.1), failed: (1, 0)}
    state_graph(ax, places, moves, bend=0.08, failed=[failed], key=key)


def _standby_name(system: Standby, lost: int, down: int) -> str:
    if down and lost <= system.backups:
        return translated("{n} failed,\nno switch", n=lost)
    return translated("{n} failed", n=lost)


def _standby_place(system: Standby, lost: int, down: int) -> tuple[float, float]:
    spares = system.backups
    if system.switch_success == 1 and system.common_cause == 0:  # a plain chain winds in rows
        row, column = divmod(lost, _STATES_IN_ROW)
        if row % 2:
            column = _STATES_IN_ROW - 1 - column
        return column, -_ROW_STEP * row
    if down and lost <= spares:  # beside the state that it comes from, and returns to
        return lost - 1, -1
    if down and spares and system.common_cause:  # every state leads here: stand clear of them
        return spares - (spares + 1) // 4, _ABOVE_ROW
    return lost, 0


def standby_graph(ax: Axes, system: Standby, unit: str = "year") -> None:
    """Draw the states of a standby system, with its rates per `unit` of time."""
    chain = system.chain()
    names = [_standby_name(system, *state) for state in chain.states]
    places = {name: _standby_place(system, *state) for name, state in zip(names, chain.states)}
    moves = [
        (names[start], names[end], numeral(number(chain.rates[start, end], 3)))
        for start, end in zip(*chain.rates.nonzero())
    ]
    failed = [name for name, (_, down) in zip(names, chain.states) if down]
    rates = translated("failures and repairs per year")
    if unit != "year":
        rates = translated("failures and repairs per {unit}", unit=unit)
    key: dict[str, str] = {
        translated("Boxes"): translated("units that have failed"),
        translated("Arrows"): rates,
    }
    if any(down and lost <= system.backups for lost, down in chain.states):
        key[translated("No switch")] = translated("a sound spare did not take over")
    kinds = {"working": translated("system works"), "failed": translated("system is down")}
    state_graph(ax, places, moves, bend=0.15, failed=failed, kinds=kinds, key=key)
