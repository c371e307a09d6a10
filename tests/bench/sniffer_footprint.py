#!/usr/bin/env python3
"""Measures the sniffer's stripped size, and its private memory with a full outage buffer.

Usage, as root: tests/bench/sniffer_footprint.py build/bin/ratecount-sniffer

The sniffer captures simulated probes from a tunnel interface, in a private network, while its broker is down.
Then the broker starts and takes the backlog. Private memory is what the sniffer has written to, and so cannot
share or give back. Resident memory adds the code of the program and its libraries. The exit status is 1 if
the size reaches 1 MB.
"""

import contextlib
import ctypes
import fcntl
import os
import random
import re
import shutil
import socket
import struct
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

CLONE_NEWNET = 0x40000000
TUNSETIFF, TUNSETLINK, SIOCSIFFLAGS = 0x400454CA, 0x400454CD, 0x8914
IFF_UP = IFF_TUN = 1
RADIOTAP_LINK = 803
PORT = "1883"
PATIENCE_SECONDS = 300


def set_up(interface: bytes) -> None:
    with socket.socket() as control:
        fcntl.ioctl(control, SIOCSIFFLAGS, struct.pack("16sH22x", interface, IFF_UP))


def open_radio() -> int:
    """Enters a private network and returns the descriptor that feeds its interface mon0."""
    if ctypes.CDLL(None).unshare(CLONE_NEWNET) != 0:
        sys.exit("Cannot make a private network. Run this as root.")
    tunnel = os.open("/dev/net/tun", os.O_RDWR)
    fcntl.ioctl(tunnel, TUNSETIFF, struct.pack("16sH22x", b"mon0", IFF_TUN))
    fcntl.ioctl(tunnel, TUNSETLINK, RADIOTAP_LINK)
    set_up(b"lo")
    set_up(b"mon0")
    return tunnel


def unrelated_probe() -> bytes:
    """A new address, model and signal each time, which packs worst."""
    radiotap = bytes.fromhex("0000 0d00 28000000 8509a000") + bytes([random.randrange(160, 220)])
    header = bytes.fromhex("4000 0000 ffffffffffff") + random.randbytes(6) + b"\xff" * 6 + random.randbytes(2)
    return bytes.fromhex("0000 0004") + radiotap + header + b"\x01\x04" + random.randbytes(4)


@contextlib.contextmanager
def running(command: list[str], log: Path) -> Iterator[int]:
    with log.open("w") as output, subprocess.Popen(command, stdout=output, stderr=output) as process:
        try:
            yield process.pid
        finally:
            process.terminate()


def until_logged(log: Path, text: str, pause: float) -> Iterator[None]:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while text not in log.read_text():
        if time.monotonic() > deadline:
            sys.exit(f"'{text}' never appeared in {log.name}:\n{log.read_text()[-2000:]}")
        yield
        time.sleep(pause)


def memory(pid: int) -> str:
    totals = Path(f"/proc/{pid}/smaps_rollup").read_text()
    private, resident = (
        int(re.findall(rf"^{field}:\s+(\d+)", totals, re.MULTILINE)[0]) * 1024 / 1e6
        for field in ("Anonymous", "Rss")
    )
    return f"{private:.1f} MB private ({resident:.1f} MB resident)"


def broker_settings(folder: Path, tls: bool) -> tuple[str, list[str]]:
    """Mosquitto's configuration, and the sniffer's options to match."""
    config = f"user root\nlog_type all\nallow_anonymous true\nlistener {PORT} 127.0.0.1\n"
    if not tls:
        return config, ["--broker", f"tcp://127.0.0.1:{PORT}"]
    key, cert = str(folder / "tls.key"), str(folder / "tls.crt")
    request = "openssl req -x509 -nodes -newkey rsa:2048 -subj /CN=test -addext subjectAltName=IP:127.0.0.1"
    subprocess.run([*request.split(), "-keyout", key, "-out", cert], check=True, capture_output=True)
    options = ["--broker", f"ssl://127.0.0.1:{PORT}", "--ca-file", cert]
    return config + f"certfile {cert}\nkeyfile {key}\n", options


def measure_memory(sniffer: str, radio: int, folder: Path, tls: bool) -> None:
    config, options = broker_settings(folder, tls)
    (folder / "mosquitto.conf").write_text(config)
    (folder / "site.key").write_text(random.randbytes(32).hex())
    log, broker_log = folder / "sniffer.log", folder / "mosquitto.log"
    options += ["--site", "bench", "--sensor", "ap1", "--key-file", str(folder / "site.key")]
    with running([sniffer, "--interface", "mon0", *options], log) as pid:
        for _ in until_logged(log, "outage buffer is full", pause=0.01):
            for _ in range(50):
                os.write(radio, unrelated_probe())
        full = memory(pid)
        with running(["mosquitto", "-c", str(folder / "mosquitto.conf")], broker_log):
            for _ in until_logged(broker_log, "probes/ap1", pause=0.1):
                pass
            time.sleep(5)  # The backlog takes well under a second.
            after = memory(pid)
    print(f"{'TLS' if tls else 'TCP'}: {full} with the buffer full, {after} after catching up")


def main() -> int:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        sniffer = shutil.copy(sys.argv[1], folder / "ratecount-sniffer")
        subprocess.run(["strip", sniffer], check=True)
        size = os.path.getsize(sniffer)
        print(f"stripped: {size / 1e3:.0f} kB")
        radio = open_radio()
        for tls in (False, True):
            measure_memory(str(sniffer), radio, folder, tls)
    return 0 if size < 1e6 else 1


if __name__ == "__main__":
    sys.exit(main())
