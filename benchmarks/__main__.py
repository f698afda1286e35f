"""Print the benchmark tables as Markdown; exit 1 if a target is missed."""

import argparse
from pathlib import Path

from benchmarks import commands, library
from benchmarks.memory import memory

parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
parser.add_argument("--fyffe", type=Path, help="the table of Fyffe, Hines and Lee (1968)")
parser.add_argument(
    "--repeats", type=int, default=3, help="of each long row; short rows get 5 times as many"
)
parser.add_argument("--rows", type=int, default=100, help="rows of the sweep, at most 100")
parser.add_argument(
    "--only", nargs="+", default=[], metavar="PART", help="names from docs/benchmarks.md"
)
args = parser.parse_args()

parts = {
    "reproduce": commands.reproduce(args.repeats),
    "sweep": commands.sweep(args.repeats, min(args.rows, 100)),
    "queue": library.queue(args.repeats + 2),
    "formula": library.formula(5 * args.repeats),
    "lifetimes": library.lifetimes(5 * args.repeats),
    "allocation": library.allocation(args.repeats + 4, args.fyffe) if args.fyffe else [],
    "start-up": commands.start_up(5 * args.repeats),
}
if unknown := set(args.only) - {*parts, "memory"}:
    parser.error(f"unknown part {min(unknown)}; choose from {', '.join(parts)}, memory")
print("| Work | Against | navrel | Peer | Result | Target | Met |\n|---|---|---|---|---|---|---|")
missed = 0
for name, rows in parts.items():
    for row in rows if name in args.only or not args.only else ():
        print(row, flush=True)
        missed += not row.met
if not args.fyffe:
    print("\nAllocation is not measured: give its table with FYFFE=path.")
if "memory" in args.only or not args.only:
    print("", *memory(), sep="\n")
raise SystemExit(bool(missed))
