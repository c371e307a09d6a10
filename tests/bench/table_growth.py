"""Shows that ten times the rows of each kind of input take about ten times the processor time."""

import datetime
import subprocess
from collections.abc import Callable, Iterator
from pathlib import Path

import xlsxwriter

from rig import RATECOUNT

START = datetime.datetime(2024, 3, 14)


def address(number: int) -> str:
    return (number * 2654435761 % 2**40).to_bytes(6).hex(":")


def probes(rows: int) -> Iterator[tuple[str, str, int]]:
    for row in range(rows):
        yield (START + datetime.timedelta(seconds=row / 10)).isoformat() + "Z", address(
            row % 997
        ), -40 - row % 50


def csv_log(path: Path, rows: int) -> list[str]:
    with path.open("w") as file:
        file.writelines(f"{time},{mac},{rssi}\n" for time, mac, rssi in probes(rows))
    return ["count", str(path)]


def json_log(path: Path, rows: int) -> list[str]:
    with path.open("w") as file:
        file.writelines(
            f'{{"time": "{time}", "mac": "{mac}", "rssi": {rssi}}}\n' for time, mac, rssi in probes(rows)
        )
    return ["count", str(path)]


def short_log(path: Path) -> str:
    return csv_log(path.with_name("short"), 10_000)[1]


def head_counts(path: Path, rows: int) -> list[str]:
    path.write_text("".join(f"{time},{-rssi}\n" for time, _, rssi in probes(rows)))
    return ["calibrate", short_log(path), "--window", "3m", "--head-counts", str(path)]


def workbook(path: Path, rows: int) -> list[str]:
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for row, (time, _, rssi) in enumerate(probes(rows)):
            sheet.write_row(row, 0, [time, -rssi])
    return ["calibrate", short_log(path), "--window", "3m", "--head-counts", str(path)]


def ignore_list(path: Path, rows: int) -> list[str]:
    path.write_text("".join(address(1000 + row) + "\n" for row in range(rows)))
    return ["count", short_log(path), "--ignore-file", str(path)]


def cost(arguments: list[str]) -> tuple[float, float]:
    """Processor seconds and megabytes."""
    done = subprocess.run(
        ["/usr/bin/time", "-f", "%U %S %M", RATECOUNT, *arguments], capture_output=True, text=True
    )
    if done.returncode:
        raise SystemExit(f"{arguments} failed:\n{done.stderr}")
    user, system, kibibytes = map(float, done.stderr.split()[-3:])
    return user + system, kibibytes * 1024 / 1e6


def tables(folder: Path) -> None:
    kinds: dict[Callable[[Path, int], list[str]], int] = {
        csv_log: 300_000,
        json_log: 100_000,
        head_counts: 200_000,
        workbook: 30_000,
        ignore_list: 80_000,
    }
    for write, rows in kinds.items():
        (few, _), (many, megabytes) = (
            min(map(cost, [write(folder / "input", size)] * 3)) for size in (rows, 10 * rows)
        )
        print(
            f"  {write.__name__}: {10 * rows:,} rows take {many:.2f} s and {megabytes:.0f} MB, "
            f"{many / few:.1f} x the time of a tenth"
        )
