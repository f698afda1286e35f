"""Print the benchmark tables as Markdown; exit 1 if a floor is missed."""

import argparse
from pathlib import Path

from benchmarks import commands, library, reader
from benchmarks.memory import LIMIT, Peak, memory
from navrel.paths import built_in_studies

parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
parser.add_argument("--fyffe", type=Path, help="the table of Fyffe, Hines and Lee (1968)")
parser.add_argument(
    "--repeats", type=int, default=1, help="of each long row; short rows get more in proportion"
)
parser.add_argument("--rows", type=int, default=100, help="rows of the sweep, at most 100")
parser.add_argument("--loop-rows", type=int, default=4, help="how many of them papermill runs")
parser.add_argument(
    "--studies", nargs="+", default=list(built_in_studies()), metavar="STUDY", help="default: all"
)
parser.add_argument(
    "--only", nargs="+", default=[], metavar="PART", help="names from docs/benchmarks.md"
)
args = parser.parse_args()
if min(args.repeats, args.rows, args.loop_rows) < 1 or args.rows > 100:
    parser.error("--repeats, --rows and --loop-rows must be at least 1, and --rows at most 100")

parts = {
    "run": commands.run(5 * args.repeats),
    "reproduce": commands.reproduce(args.repeats, args.studies),
    "sweep": commands.sweep(args.repeats, args.rows, args.loop_rows),
    "queue": library.queue(3 * args.repeats),
    "formula": library.formula(15 * args.repeats),
    "lifetimes": library.lifetimes(15 * args.repeats),
    "allocation": library.allocation(3 * args.repeats, args.fyffe) if args.fyffe else [],
    "reader": reader.reader(),
    "start-up": commands.start_up(15 * args.repeats),
    "memory": memory(args.studies),
}
if unknown := set(args.only) - set(parts):
    parser.error(f"unknown part {min(unknown)}; choose from {', '.join(parts)}")
chosen = set(args.only) or set(parts)
missed, peaks = 0, []
if chosen != {"memory"}:
    print("| Work | Against | navrel | Peer | Result | Floor | Met |\n" + "|---" * 7 + "|")
for row in (row for name, rows in parts.items() if name in chosen for row in rows):
    missed += not row.met
    if isinstance(row, Peak):
        peaks.append(row)
    else:
        print(row, flush=True)
if "allocation" in chosen and not args.fyffe:
    print("\nAllocation is not measured: give its table with FYFFE=path.")
if peaks:
    print(f"\n| Run | Command | Largest kernel | Under {LIMIT} MB |\n" + "|---" * 4 + "|")
    print(*peaks, sep="\n")
raise SystemExit(bool(missed))
