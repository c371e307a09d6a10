"""A simulated campus through real servers: its cost, and how soon its results come."""

import contextlib
import json
import subprocess
import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from rig import HELPER, RATECOUNT, Command, broker, finish, influxdb, metric, site_config, started
from servers import free_port

AREAS = 2000
BURST_SECONDS = 4
# One more area has a result every second, so that no pause in counting goes unseen.
FAST = "fast"
FAST_AREA = f'[[area]]\nname = "{FAST}"\nsensors = ["s0"]\nwindow = "1m"\nstep = "1s"\n'


@dataclass
class Arrival:
    fast: bool
    delay: float  # Since the batch that closes its window was due to be sent.
    during_checkpoint: bool


def is_being_written(state: Path) -> bool:
    return (state / "checkpoint.new").exists()


@contextlib.contextmanager
def results(port: int, state: Path, tolerance: int) -> Iterator[list[Arrival]]:
    command = ["mosquitto_sub", "-h", "127.0.0.1", "-p", str(port), "-t", "ratecount/campus/occupancy/+"]
    listener = subprocess.Popen([*command, "-F", "%U %p"], stdout=subprocess.PIPE, text=True)
    arrivals: list[Arrival] = []

    def collect() -> None:
        for line in listener.stdout or []:
            arrival, payload = line.split(" ", 1)
            result = json.loads(payload)
            fast = result["area"] == FAST
            last_sensor = 0 if fast else 5 * int(result["area"][1:]) + 4
            settled = datetime.fromisoformat(result["time"]).timestamp() + BURST_SECONDS + tolerance
            due = settled + last_sensor % 50 / 50  # Sensor n sends in the fiftieth of a second n % 50.
            arrivals.append(Arrival(fast, float(arrival) - due, is_being_written(state)))

    collector = threading.Thread(target=collect)
    collector.start()
    try:
        yield arrivals
    finally:
        listener.terminate()
        collector.join()


def print_delays(arrivals: list[Arrival]) -> None:
    for fast, name in ((False, "the campus"), (True, "an area with a step of 1 s")):
        for during, when in ((False, "between checkpoints"), (True, "while one is written")):
            delays = [it.delay for it in arrivals if (it.fast, it.during_checkpoint) == (fast, during)]
            span = f", {min(delays):.2f} to {max(delays):.2f} s after closing" if delays else ""
            print(f"  {name}, {when}: {len(delays)} results{span}")


def run_campus(folder: Path, tolerance: int, wait_for_end: Callable[[Path], None]) -> None:
    """Measures for five minutes, and then until `wait_for_end`, which is given the state folder, returns."""
    page, state, each = free_port(), folder / "state", f'clock_tolerance = "{tolerance}s"\n'
    finish([HELPER, "year", site_config(folder, page, 1, None, AREAS, each), "none"])
    finish([HELPER, "history", folder / "site.toml", AREAS])
    with broker(folder) as (port, mosquitto), influxdb(folder) as influx:
        config = site_config(folder, page, port, influx, AREAS, each)
        config.write_text(config.read_text() + FAST_AREA + each)
        serve: Command = [RATECOUNT, "serve", "--config", config]
        with started(folder, "service", serve) as service:
            service.wait_for("listening on")
            with started(folder, "sniffers", [HELPER, "sniffers", port, AREAS]):
                time.sleep(45)
                began, frames = time.time(), metric(page, "sensor_records_total")
                servers = (service, mosquitto)
                used = [server.processor_seconds() for server in servers]
                with results(port, state, tolerance) as arrivals:
                    time.sleep(300)
                    wait_for_end(state)
                span = time.time() - began
                rate = (metric(page, "sensor_records_total") - frames) / span
                cores = [(new.processor_seconds() - old) / span for new, old in zip(servers, used)]
                print(
                    f"  {rate:,.0f} frames/s for {span:.0f} s: "
                    f"{cores[0]:.2f} cores, {service.peak_megabytes():.0f} MB; broker {cores[1]:.2f} cores"
                )
                print_delays(arrivals)
                for part in ("checkpoint", "journal", "database"):
                    print(f"  {part}: {metric(page, f'{part}_bytes') / 1e6:.0f} MB")
                print(f"  pause for a snapshot: {1000 * metric(page, 'checkpoint_pause_seconds'):.0f} ms")
                service.process.kill()
                service.process.wait()
                began = time.time()
                with started(folder, "restarted", serve) as restarted:
                    restarted.wait_for("listening on")
                    print(f"  restart: {time.time() - began:.1f} s, {restarted.peak_megabytes():.0f} MB")


def campus(folder: Path) -> None:
    """With the default settings. It ends as a checkpoint begins, when the journal is at its longest."""

    def wait_for_end(state: Path) -> None:
        for writing in (True, False):
            while is_being_written(state) == writing:
                time.sleep(0.1)

    run_campus(folder, 2, wait_for_end)


def checkpoint(folder: Path) -> None:
    """The worst moment for a checkpoint.

    One begins 22 to 23 s past each quarter of an hour. With this tolerance, every window closes in the next
    second, so nearly every area changes before it has been written.
    """
    run_campus(folder, 19, lambda _: time.sleep((50 - time.time()) % 900))
