"""The state graphs of one channel, of a team and of a standby system."""

from matplotlib.axes import Axes

from navrel.language import numeral, translated
from navrel.models.standby import Standby
from navrel.plots.core.text import tr
from navrel.plots.diagrams.graphs import state_graph
from navrel.wording import number

_STATES_IN_ROW = 5
_ROW_STEP = 0.8  # down to the next row, where a step across is 1
_ABOVE_ROW = 1.3


def _rates_key() -> dict[str, str]:
    return {
        tr("$λ$"): tr("arrival rate of requests"),
        tr("$μ$"): tr("service rate"),
        tr("$γ$"): tr("recovery rate"),
        tr("$ν$"): tr("failure rate while busy"),
    }


def channel_graph(ax: Axes, idle_failures: bool) -> None:
    """Draw the state graph of one channel, with or without failures while it is idle."""
    idle, busy, failed = tr("$S$₀\nidle"), tr("$S$₁\nbusy"), tr("$S$₂\nfailed")
    moves = [(idle, busy, "$λ$"), (busy, idle, "$μ$"), (busy, failed, "$ν$"), (failed, idle, "$γ$")]
    key = _rates_key()
    if idle_failures:
        moves.append((idle, failed, "$ν$′"))
        key[tr("$ν$′")] = tr("failure rate while idle")
    places = {idle: (0, 2.1), busy: (2, 2.1), failed: (1, 0)}
    state_graph(ax, places, moves, bend=0.08, failed=[failed], key=key)


def team_graph(ax: Axes) -> None:
    """Draw the five ways out of a team's state: n requests present, and f officers failed."""
    here = "$n, f$"
    interrupted = "$n-1, f+1$"
    idle_failure = "$n, f+1$"
    ways_out = {
        "$n+1, f$": ((2, 0), "$λ$"),
        "$n-1, f$": ((-2, 0), "$bμ+wθ$"),
        interrupted: ((-2, 1.1), "$bν$"),
        idle_failure: ((0, 1.1), "$iν$′"),
        "$n, f-1$": ((0, -1.1), "$fγ$"),
    }
    places = {here: (0, 0)} | {state: place for state, (place, _) in ways_out.items()}
    moves = [(here, state, rate) for state, (_, rate) in ways_out.items()]
    key = {
        tr("$n$"): tr("requests present"),
        tr("$w$"): tr("requests waiting"),
        tr("$f$"): tr("failed officers"),
        tr("$b$"): tr("busy officers"),
        tr("$i$"): tr("idle officers"),
        tr("$θ$"): tr("rate of giving up"),
        **_rates_key(),
        tr("$ν$′"): tr("failure rate while idle"),
    }
    kinds = {
        "marked": tr("present state"),
        "failed": tr("after a failure"),
        "working": tr("after another event"),
    }
    state_graph(ax, places, moves, [here], failed=[interrupted, idle_failure], kinds=kinds, key=key)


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
