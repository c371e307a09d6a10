"""Processes and servers for the benchmarks, and the figures that the kernel keeps about them."""

import contextlib
import http.client
import os
import re
import subprocess
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from servers import PROGRAMS, free_port, wait_for_port

RATECOUNT = PROGRAMS / "ratecount"
SNIFFER = PROGRAMS / "ratecount-sniffer"
HELPER = PROGRAMS / "ratecount-bench"
PLUGIN = PROGRAMS.parent / "lib/ratecount_mosquitto.so"

Command = Sequence[str | Path | int | float]


@dataclass
class Finished:
    seconds: float
    megabytes: float
    out: str


def finish(command: Command) -> Finished:
    began = time.perf_counter()
    done = subprocess.run(["/usr/bin/time", "-f", "%M", *map(str, command)], capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(f"{command} failed:\n{done.stderr}")
    return Finished(time.perf_counter() - began, int(done.stderr.split()[-1]) * 1024 / 1e6, done.stdout)


@dataclass
class Running:
    process: "subprocess.Popen[bytes]"
    log: Path

    def wait_for(self, text: str) -> None:
        while text not in self.log.read_text():
            if self.process.poll() is not None and text not in self.log.read_text():
                raise SystemExit(f"{self.log.stem} ended:\n{self.log.read_text()[-2000:]}")
            time.sleep(0.005)

    def processor_seconds(self) -> float:
        fields = Path(f"/proc/{self.process.pid}/stat").read_text().split()
        return (int(fields[13]) + int(fields[14])) / os.sysconf("SC_CLK_TCK")

    def peak_megabytes(self) -> float:
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(re.findall(r"VmHWM:\s*(\d+)", status)[0]) * 1024 / 1e6


@contextlib.contextmanager
def started(folder: Path, name: str, command: Command) -> Iterator[Running]:
    log = folder / f"{name}.log"
    with log.open("w") as output:
        process = subprocess.Popen([str(word) for word in command], stdout=output, stderr=output)
    try:
        yield Running(process, log)
    finally:
        process.terminate()
        process.wait()


@contextlib.contextmanager
def broker(folder: Path, extra: str = "") -> Iterator[tuple[int, Running]]:
    port = free_port()
    config = folder / "mosquitto.conf"
    config.write_text(
        f"user root\nlistener {port} 127.0.0.1\nallow_anonymous true\nset_tcp_nodelay true\n"
        f"max_queued_messages 10000000\n{extra}"
    )
    with started(folder, "mosquitto", ["/usr/sbin/mosquitto", "-c", config]) as running:
        running.wait_for(" running")
        yield port, running


@contextlib.contextmanager
def influxdb(folder: Path) -> Iterator[int]:
    port = free_port()
    config = folder / "influxdb.conf"
    config.write_text(
        f'reporting-enabled = false\nreporting-disabled = true\nbind-address = "127.0.0.1:{free_port()}"\n'
        f'[meta]\ndir = "{folder}/meta"\n[data]\ndir = "{folder}/data"\nwal-dir = "{folder}/wal"\n'
        f'[http]\nbind-address = "127.0.0.1:{port}"\nlog-enabled = false\n[monitor]\nstore-enabled = false\n'
    )
    with started(folder, "influxd", ["influxd", "run", "-config", config]):
        wait_for_port(port)
        yield port


def site_config(
    folder: Path, page: int, mqtt: int, influx: int | None, areas: int = 0, each: str = ""
) -> Path:
    """Of the site "campus", whose sensors are those of campus_load.hpp. Every area gets the keys `each`."""
    text = f'site = "campus"\nhttp.listen = "127.0.0.1:{page}"\nmqtt.url = "tcp://127.0.0.1:{mqtt}"\n'
    if influx:
        text += f'influxdb = {{url = "http://127.0.0.1:{influx}", database = "counts"}}\n'
    for area in range(areas):
        text += f'[[area]]\nname = "a{area}"\nsensors = {[f"s{5 * area + n}" for n in range(5)]}\n{each}'
    (folder / "site.toml").write_text(text)
    return folder / "site.toml"


def metric(page: int, name: str) -> float:
    """The sum of its series."""
    with contextlib.closing(http.client.HTTPConnection("127.0.0.1", page)) as connection:
        connection.request("GET", "/metrics")
        text = connection.getresponse().read().decode()
    values = re.findall(rf"^ratecount_{name}{{.*}} (\S+)$", text, re.MULTILINE)
    if not values:
        raise SystemExit(f"/metrics has no {name}")
    return sum(map(float, values))
