#!/usr/bin/env python3
"""Measures how far counts trail the head count in the Brno lab, for docs/automation.md.

A count holds from the end of its window until the next one, as it does for a controller.
"""

import argparse
import bisect
import csv
import math
import subprocess
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path
from statistics import fmean, median

ROOT = Path(__file__).resolve().parents[2]
MINUTE = 60
GROUP = 3  # The lab's calibration turns `occupied` on at 2.5 people.
SETTLED = 15 * MINUTE  # How long the room must stay as it is after an arrival or a departure.
PATIENCE = 60 * MINUTE  # A longer delay is printed as "never".


class Series:
    """One column of a table, where each value holds until the next. A blank is unknown."""

    def __init__(self, table: str, column: str) -> None:
        rows = list(csv.DictReader(table.splitlines()))
        self.times = [round(datetime.fromisoformat(row["time"]).timestamp()) for row in rows]
        self.values = [float(row[column]) if row[column] else None for row in rows]

    def at(self, time: int) -> float | None:
        place = bisect.bisect_right(self.times, time)
        return self.values[place - 1] if place and time <= self.times[-1] else None

    def stays(self, start: int, low: float, high: float) -> bool:
        values = (self.at(time) for time in range(start, start + SETTLED, 10))
        return all(value is not None and low <= value <= high for value in values)

    def minutes_until(self, start: int, wanted: float) -> float:
        times = (time for time in range(start, start + PATIENCE) if self.at(time) == wanted)
        return (next(times, math.inf) - start) / MINUTE


def changes(truth: Series) -> Iterator[tuple[int, bool]]:
    """The moments at which a group has entered the empty room (True), or its last member has left (False)."""
    filled, since = None, 0
    for time, people in zip(truth.times, truth.values):
        state = None if people is None else True if people >= GROUP else False if people == 0 else filled
        if state == filled:
            continue
        lasts = truth.stays(time, GROUP, math.inf) if state else truth.stays(time, 0, 0)
        if state is not None and filled is not None and lasts and time - since >= SETTLED:
            yield time, state
        filled, since = state, time


def pairs(days: list[tuple[Series, Series]], shift: int) -> list[tuple[float, float]]:
    """The head count every 30 s, each with the count of `shift` seconds later."""
    both = [(truth.at(time), counts.at(time + shift))
            for truth, counts in days for time in range(truth.times[0], truth.times[-1], 30)]
    return [(heads, people) for heads, people in both if heads is not None and people is not None]


def rmse(values: list[tuple[float, float]]) -> float:
    return math.sqrt(fmean((people - heads) ** 2 for heads, people in values))


def summary(delays: list[float]) -> str:
    each = " ".join("never" if math.isinf(delay) else f"{delay:.0f}" for delay in sorted(delays))
    return f"{median(delays):.1f} min, the median of {each}"


def count(program: Path, capture: Path, window: str, step: str) -> str:
    config = ROOT / "deploy/examples/brno-lab.toml"
    done = subprocess.run([program, "count", "--config", config, "--window", window, "--step", step, capture],
                          capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(done.stderr)
    return done.stdout


def measure(program: Path, captures: list[Path], window: str, step: str) -> None:
    people, occupied = [], []
    for capture in captures:
        table = count(program, capture, window, step)
        truth = Series(capture.with_suffix(".csv").read_text(), "people")
        people.append((truth, Series(table, "people")))
        occupied.append((truth, Series(table, "occupied")))

    lag = min(range(0, 15 * MINUTE, 30), key=lambda shift: rmse(pairs(people, shift)))
    in_use = [pair for pair in pairs(people, 0) if pair[0] > 0]
    delays = [(filled, flag.minutes_until(time, filled))
              for truth, flag in occupied for time, filled in changes(truth)]
    flags = pairs(occupied, 0)
    print(f"window {window}, step {step}")
    print(f"  people fits best when moved back by {lag / MINUTE:.1f} min")
    print(f"  NRMSE against the head count of the moment: {rmse(in_use) / fmean(n for n, _ in in_use):.2f}")
    print(f"  occupied turns on after: {summary([delay for filled, delay in delays if filled])}")
    print(f"  occupied turns off after: {summary([delay for filled, delay in delays if not filled])}")
    for name, low, high in (("1 or 2", 1, GROUP - 1), (f"{GROUP} or more", GROUP, math.inf)):
        vacant = [flag == 0 for heads, flag in flags if low <= heads <= high]
        print(f"  vacant with {name} people: {fmean(vacant):.1%} of {len(vacant) / 120:.1f} hours")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("days", type=Path, help="the folder with DAY.pcap and DAY.csv")
    parser.add_argument("settings", nargs="*", default=["5m/1m", "15m/3m"], metavar="WINDOW/STEP")
    parser.add_argument("--program", type=Path, default=ROOT / "build/bin/ratecount")
    arguments = parser.parse_args()
    captures = sorted(arguments.days.glob("*.pcap"))
    if not captures:
        parser.error(f"{arguments.days} holds no .pcap file")
    for setting in arguments.settings:
        window, _, step = setting.partition("/")
        measure(arguments.program, captures, window, step or window)


if __name__ == "__main__":
    main()
