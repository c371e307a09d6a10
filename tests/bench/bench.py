"""Measures RateCount beside its peers, each pair in the same run. Start it through run.sh."""

import itertools
import shutil
import statistics
import struct
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from campus import AREAS, campus, checkpoint
from rig import (
    HELPER,
    PLUGIN,
    RATECOUNT,
    SNIFFER,
    Command,
    broker,
    finish,
    influxdb,
    metric,
    site_config,
    started,
)
from years import wear, years
from servers import ROOT, free_port
from table_growth import tables

FRAMES = 1_000_000
DAYS = sorted((ROOT.parent / "shared/data/brno-lab/days").glob("*.pcap"))


def real_packets() -> Iterator[bytes]:
    """The public days, over and over, each moved to follow the one before."""
    start = 1_700_000_000
    for day in itertools.cycle(DAYS):
        blob, at = day.read_bytes(), 24
        shift = start - struct.unpack_from("<I", blob, at)[0]
        while at < len(blob):
            seconds, _, size, _ = struct.unpack_from("<IIII", blob, at)
            yield struct.pack("<I", seconds + shift) + blob[at + 4:at + 16 + size]
            at += 16 + size
            start = max(start, seconds + shift + 1)


def million_frames(folder: Path) -> Path:
    capture = folder / "million.pcap"
    capture.write_bytes(DAYS[0].read_bytes()[:24] + b"".join(itertools.islice(real_packets(), FRAMES)))
    return capture


def files(folder: Path) -> None:
    capture = million_frames(folder)
    commands: dict[str, Command] = {
        "bare libpcap loop": [HELPER, "libpcap", capture],
        "libtins, decoding only": [HELPER, "libtins", capture],
        "ratecount count": [RATECOUNT, "count", capture],
    }
    rounds = [{name: finish(command).seconds for name, command in commands.items()} for _ in range(9)]
    medians = {name: statistics.median(each[name] for each in rounds) for name in commands}
    for name, seconds in medians.items():
        print(f"  {name}: {seconds:.3f} s, {seconds / medians['bare libpcap loop']:.1f} times the bare loop")


def pipeline(folder: Path) -> None:
    capture, key = million_frames(folder), folder / "key"
    finish([SNIFFER, "--create-key", key])
    rows = len(finish([RATECOUNT, "count", capture]).out.splitlines()) - 1
    discarding, serving = [], []
    for _ in range(9):
        with broker(folder) as (port, _), influxdb(folder) as influx:
            url, page = f"tcp://127.0.0.1:{port}", free_port()
            replay: Command = [
                SNIFFER,
                "--read",
                capture,
                "--broker",
                url,
                "--site",
                "campus",
                "--sensor",
                "ap",
                "--key-file",
                key,
            ]
            with started(folder, "discard", [HELPER, "discard", url]) as peer:
                peer.wait_for("listening on")
                began = time.perf_counter()
                with started(folder, "sniffer", replay):
                    peer.wait_for("ended")
                    discarding.append(time.perf_counter() - began)
            shutil.rmtree(folder / "state", ignore_errors=True)
            config = site_config(folder, page, port, influx)
            with started(folder, "service", [RATECOUNT, "serve", "--config", config]) as service:
                service.wait_for("listening on")
                began = time.perf_counter()
                with started(folder, "sniffer", replay):
                    while metric(page, "results_total") < rows or metric(page, "influxdb_waiting"):
                        time.sleep(0.015)
                    serving.append(time.perf_counter() - began)
                lost = FRAMES - metric(page, "sensor_records_total")
    peer_rate, our_rate = (FRAMES / statistics.median(times) for times in (discarding, serving))
    print(f"  a Paho subscriber that discards: {peer_rate:,.0f} records/s")
    print(
        f"  the service, to InfluxDB: {our_rate:,.0f} records/s, {our_rate / peer_rate:.0%}; {lost:.0f} lost"
    )


def plugin(folder: Path) -> None:
    rates: dict[bool, list[float]] = {False: [], True: []}
    with influxdb(folder) as influx:
        for loaded in [False, True] * 9:
            page = free_port()
            config = site_config(folder, page, 1, influx, AREAS)
            settings = f"plugin {PLUGIN}\nplugin_opt_config {config}\n" if loaded else ""
            with broker(folder, settings) as (port, _):
                with started(folder, "sniffers", [HELPER, "sniffers", port, AREAS]):
                    time.sleep(3)
                    rates[loaded].append(float(finish([HELPER, "unrelated", port, 5]).out))
                    # Its clock ticks once a second and is shown in whole seconds.
                    if loaded and time.time() - metric(page, "clock_seconds") > 2.5:
                        raise SystemExit("the plugin did not keep up with the campus")
    shares = sorted(beside / without for without, beside in zip(rates[False], rates[True]))
    print(f"  unrelated messages, no plugin: {statistics.median(rates[False]):,.0f}/s")
    print(f"  with the plugin: {statistics.median(shares):.0%} of that ({shares[0]:.0%} to {shares[-1]:.0%})")


def growth(_: Path) -> None:
    def measure(
        areas: int = 50, frames: float = 15, window: str = "15m", span: str = "1h"
    ) -> tuple[float, float]:
        runs = [finish([HELPER, "engine", areas, frames, window, span]) for _ in range(3)]
        return min(float(run.out) for run in runs), runs[0].megabytes

    seconds, megabytes = measure()
    print(f"  50 areas, 750 frames/s, 15m windows, for 1 h: {seconds:.2f} s, {megabytes:.0f} MB")
    for name, (took, held) in {
        "frames": measure(frames=150),
        "areas": measure(areas=500),
        "window": measure(window="150m"),
    }.items():
        print(f"  ten times the {name}: {took / seconds:.1f} x the time, {held / megabytes:.1f} x the memory")
    day, month = (finish([HELPER, "engine", 5, 15, "15m", span]).megabytes for span in ("2d", "30d"))
    print(f"  5 areas: {day:.1f} MB after 2 days, {month:.1f} MB after 30")


def flood(folder: Path) -> None:
    """Five million addresses in an hour, against five thousand."""
    for addresses in (5_000, 5_000_000):
        with (folder / "flood.pcap").open("wb") as capture:
            capture.write(struct.pack("<IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, 65535, 105))
            for number in range(addresses):
                seconds, micros = divmod(number * 3_600_000_000 // addresses, 1_000_000)
                capture.write(struct.pack("<IIII", 1_700_000_000 + seconds, micros, 26, 26))
                capture.write(
                    b"\x40\0\0\0" + b"\xff" * 6 + struct.pack("<HI", 2, number) + b"\xff" * 6 + bytes(4)
                )
        done = finish([RATECOUNT, "count", folder / "flood.pcap"])
        print(f"  {addresses:,} addresses: {done.megabytes:.0f} MB, {done.out.split(',')[-1].strip()}")


BENCHMARKS: dict[str, Callable[[Path], None]] = {
    each.__name__: each
    for each in (files, pipeline, plugin, growth, tables, flood, campus, checkpoint, years, wear)
}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(BENCHMARKS):
        raise SystemExit(f"There is no benchmark {unknown.pop()}. Choose from {', '.join(BENCHMARKS)}.")
    for chosen in sys.argv[1:] or BENCHMARKS:
        print(chosen)
        if chosen in ("files", "pipeline") and not DAYS:
            print("  skipped: needs the captures in ../shared/data")
            continue
        with tempfile.TemporaryDirectory() as scratch:
            BENCHMARKS[chosen](Path(scratch))
