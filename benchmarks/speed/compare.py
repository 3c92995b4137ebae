"""Times each row's contenders in turn, checks that they agree, and prints the ratios as a Markdown table."""

import argparse
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path

import numpy as np

from speed.contenders import Lap
from speed.rows import ROWS, Row

LONG_LAP_SECONDS = 10
FEWEST_LAPS = 2
# A JVM goes on compiling and collecting after its lap, on the cores of the next contender.
SETTLE_SECONDS = 1


def warm_up(run: Callable[[], Lap], seconds: float, one_loop: bool) -> list[Lap]:
    """Warm-up laps are dropped, unless one loop runs so long that the JIT's share of it is nothing."""
    end = time.monotonic() + seconds
    while time.monotonic() < end:
        lap = run()
        if one_loop and lap.seconds > LONG_LAP_SECONDS:
            return [lap]
    return []


def measure(row: Row, options: argparse.Namespace) -> dict[str, list[Lap]]:
    with ExitStack() as stack:
        # Peers start first, since one may supply the starting point.
        everyone = [*row.peers, row.ours]
        runs = {each.name: stack.enter_context(each.started()) for each in everyone}
        laps = {each.name: warm_up(runs[each.name], each.warm_up, row.one_loop) for each in everyone}
        for turn in range(options.laps):
            for name, run in runs.items():
                done = laps[name]
                affordable = len(done) < FEWEST_LAPS or sum(lap.seconds for lap in done) < options.patience
                if len(done) <= turn and affordable:
                    time.sleep(SETTLE_SECONDS)
                    done.append(run())
        return laps


def disagreement(ours: Lap, theirs: Lap) -> float:
    if len(ours.answer) != len(theirs.answer):
        return float("inf")
    return float(np.max(np.abs(np.subtract(ours.answer, theirs.answer))))


def report(name: str, row: Row, laps: dict[str, list[Lap]]) -> bool:
    """Prints a line for each peer, and returns whether all gave our answer."""
    ours = laps[row.ours.name]
    our_seconds = statistics.median(lap.seconds for lap in ours)
    agreed = True
    for peer in row.peers:
        theirs = laps[peer.name]
        their_seconds = statistics.median(lap.seconds for lap in theirs)
        power = -1 if row.at_most else 1
        ratios = [(b.seconds / a.seconds) ** power for a, b in zip(ours, theirs, strict=False)]
        ratio = statistics.median(ratios)
        target = peer.target or row.target
        met = ratio <= target if row.at_most else ratio >= target
        gap = disagreement(ours[-1], theirs[-1])
        agrees = gap <= row.tolerance
        agreed &= agrees
        cells = [
            name,
            peer.name,
            f"{our_seconds:.3g}",
            f"{their_seconds:.3g}",
            f"{ratio:.3g} ({min(ratios):.3g} to {max(ratios):.3g}, {len(ratios)} laps)",
            f"{'at most' if row.at_most else 'at least'} {target:g}: {'met' if met else 'missed'}",
            f"{gap:.0e}" + ("" if agrees else " DISAGREE"),
            "; ".join(dict.fromkeys(filter(None, [ours[-1].note, theirs[-1].note]))),
        ]
        print("| " + " | ".join(cells) + " |", flush=True)
    return agreed


def main() -> int:
    parser = argparse.ArgumentParser(prog="benchmarks/run speed", description=__doc__)
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"all by default: {', '.join(ROWS)}")
    parser.add_argument("--scale", type=float, default=1, help="multiplies the sizes of the inputs")
    parser.add_argument("--laps", type=int, default=15, help="the most timed runs of each contender")
    parser.add_argument("--patience", type=float, default=15, help="seconds after which a slow contender stops")
    options = parser.parse_args()
    if unknown := [name for name in options.rows if name not in ROWS]:
        parser.error(f"no such row: {', '.join(unknown)}. The rows are {', '.join(ROWS)}")
    if options.scale <= 0 or options.laps < 1:
        parser.error("--scale and --laps must be positive")
    print("| Row | Peer | Ours, s | Peer, s | Ratio (range) | Target | Answers differ by | Running on |")
    print("| --- " * 8 + "|", flush=True)
    agreed = True
    for name in options.rows or ROWS:
        with tempfile.TemporaryDirectory(prefix="warpbridge-speed-") as folder:
            row = ROWS[name](Path(folder), options.scale)
            agreed &= report(name, row, measure(row, options))
    return 0 if agreed else 1


if __name__ == "__main__":
    sys.exit(main())
