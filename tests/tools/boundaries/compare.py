#!/usr/bin/env python3
"""Compares the kinds of boundary on the Brno lab's two-sensor days, for docs/accuracy.md.

Each day is scored with a geofence and a devices-per-person ratio that come from the other days alone.
"""

import argparse
import bisect
import csv
import math
import struct
import subprocess
import tempfile
from datetime import datetime
from pathlib import Path
from statistics import fmean
from typing import Callable, NamedTuple, Optional

WINDOW = 900
SENSOR_FOLDERS = {"ap1": "days", "ap2": "second-sensor"}
BOTH = '[[area]]\nname = "lab"\nsensors = ["ap1", "ap2"]\n'
FIRST = '[[area]]\nname = "north"\nsensors = ["ap1"]\nmin_signal = -70\n'
SECOND = '[[area]]\nname = "south"\nsensors = ["ap2"]\nmin_signal = -70\n'
BOUNDARIES = {
    "none": BOTH,
    "limit -75": BOTH + "min_signal = -75\n",
    "limit -70": BOTH + "min_signal = -70\n",
    "limit -65": BOTH + "min_signal = -65\n",
    "limit -70, softness 3": BOTH + "min_signal = -70\nsignal_softness = 3\n",
    "limit -70, ap2 offset -5": BOTH + 'min_signal = -70\n[[sensor]]\nname = "ap2"\noffset = -5\n',
    "limit -70, ap2 offset +5": BOTH + 'min_signal = -70\n[[sensor]]\nname = "ap2"\noffset = 5\n',
    "geofence": BOTH + 'geofence = "lab.geofence"\n',
    "geofence and limit -75": BOTH + 'geofence = "lab.geofence"\nmin_signal = -75\n',
    "limit -70, two areas summed": FIRST + SECOND,
    "limit -70, two adjoining areas summed": FIRST + SECOND + 'adjoins = ["north"]\n',
}


class Window(NamedTuple):
    devices: float
    people: float


def seconds(text: str) -> int:
    return round(datetime.fromisoformat(text).timestamp())


class Day:
    def __init__(self, lab: Path, name: str) -> None:
        self.captures = {sensor: lab / folder / f"{name}.pcap" for sensor, folder in SENSOR_FOLDERS.items()}
        rows = list(csv.reader((lab / "days" / f"{name}.csv").read_text().splitlines()))[1:]
        self.times = [seconds(time) for time, _ in rows]
        self.counts = [float(count) if count else None for _, count in rows]

    def people_at(self, time: int) -> Optional[float]:
        place = bisect.bisect_right(self.times, time)
        return self.counts[place - 1] if place else None

    def people_in_window(self, end: int) -> Optional[float]:
        known = [count for time in range(end - WINDOW, end) if (count := self.people_at(time)) is not None]
        return fmean(known) if len(known) == WINDOW else None

    def excerpt(self, sensor: str, keep: Callable[[float], bool]) -> bytes:
        """The packets, of a little-endian pcap, from while the head count was one to keep."""
        blob = self.captures[sensor].read_bytes()
        parts, at = [blob[:24]], 24
        while at < len(blob):
            time, _, size = struct.unpack_from("<III", blob, at)
            people = self.people_at(time)
            if people is not None and keep(people):
                parts.append(blob[at:at + 16 + size])
            at += 16 + size
        return b"".join(parts)


class Bench(NamedTuple):
    program: Path
    ignore: Path
    folder: Path

    def run(self, *arguments: str) -> str:
        command = [str(self.program), *arguments, "--ignore-file", str(self.ignore)]
        return subprocess.run(command, cwd=self.folder, check=True, capture_output=True, text=True).stdout

    def train(self, days: list[Day]) -> str:
        sides: dict[str, Callable[[float], bool]] = {"inside": lambda n: n >= 5, "outside": lambda n: n == 0}
        arguments = []
        for side, keep in sides.items():
            for number, day in enumerate(days):
                for sensor in SENSOR_FOLDERS:
                    name = f"{side}-{number}-{sensor}.pcap"
                    (self.folder / name).write_bytes(day.excerpt(sensor, keep))
                    arguments += [f"--{side}", f"{sensor}={name}"]
        return self.run("geofence", "--output", "lab.geofence", *arguments)

    def windows(self, config: str, day: Day) -> list[Window]:
        (self.folder / "site.toml").write_text(config)
        inputs = [f"{sensor}={path}" for sensor, path in day.captures.items()]
        devices: dict[int, float] = {}
        for row in csv.DictReader(self.run("count", "--config", "site.toml", *inputs).splitlines()):
            end = seconds(row["time"])
            devices[end] = devices.get(end, 0) + float(row["devices"] or 0)
        truths = {end: day.people_in_window(end) for end in devices}
        return [Window(devices[end], people) for end, people in truths.items() if people is not None]


def held_out(bench: Bench, config: str, days: list[Day]) -> list[tuple[Window, float]]:
    """Every day's windows, each with the ratio of the other days."""
    scored = []
    counted: dict[Day, list[Window]] = {}
    for day in days:
        others = [other for other in days if other is not day]
        if "geofence" in config:
            bench.train(others)
            counted.clear()
        counted |= {each: bench.windows(config, each) for each in days if each not in counted}
        occupied = [window for other in others for window in counted[other] if window.people >= 1]
        ratio = sum(window.devices for window in occupied) / sum(window.people for window in occupied)
        scored += [(window, ratio) for window in counted[day]]
    return scored


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, help="the built ratecount")
    parser.add_argument("lab", type=Path, help="the folder with days/, second-sensor/ and lab-pcs.txt")
    options = parser.parse_args()
    lab = options.lab.resolve()
    days = [Day(lab, path.stem) for path in sorted((lab / "second-sensor").glob("*.pcap"))]
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(options.program.resolve(), lab / "lab-pcs.txt", Path(folder))
        print(bench.train(days))
        print("boundary,devices per person,NRMSE occupied,people when empty,occupied windows,empty windows")
        for name, config in BOUNDARIES.items():
            scored = held_out(bench, config, days)
            occupied = [(w.devices / ratio, w.people) for w, ratio in scored if w.people >= 1]
            empty = [w.devices / ratio for w, ratio in scored if w.people == 0]
            error = math.sqrt(fmean((estimate - people) ** 2 for estimate, people in occupied))
            nrmse = error / fmean(people for _, people in occupied)
            ratio = fmean(ratio for _, ratio in scored)
            print(f'"{name}",{ratio:.2f},{nrmse:.3f},{fmean(empty):.2f},{len(occupied)},{len(empty)}')


if __name__ == "__main__":
    main()
