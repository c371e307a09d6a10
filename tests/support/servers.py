"""Real servers on loopback for the tests that are written in Python."""

import contextlib
import getpass
import os
import socket
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PROGRAMS = Path(os.environ.get("RATECOUNT_BIN", ROOT / "build/bin"))
PATIENCE = 90


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as server:
        return int(server.getsockname()[1])


def wait_until(condition: Callable[[], object], what: str) -> None:
    deadline = time.monotonic() + PATIENCE
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError(f"gave up waiting for {what}")
        time.sleep(0.05)


def wait_for_port(port: int) -> None:
    def accepts() -> bool:
        with socket.socket() as client:
            return client.connect_ex(("127.0.0.1", port)) == 0

    wait_until(accepts, f"port {port}")


@contextlib.contextmanager
def running(command: Sequence[str | Path],
            variables: dict[str, str] | None = None) -> Iterator[subprocess.Popen[bytes]]:
    """Runs a server for the length of a block, and adds its output to any failure."""
    environment = {**os.environ, "PATH": os.environ["PATH"] + ":/usr/sbin", **(variables or {})}
    with tempfile.TemporaryFile("w+", errors="replace") as log:
        server = subprocess.Popen(command, env=environment, stdout=log, stderr=log)
        try:
            yield server
        except Exception as failure:
            log.seek(0)
            failure.add_note(f"{command[0]} wrote:\n{log.read()[-2000:]}")
            raise
        finally:
            server.terminate()
            server.wait(PATIENCE)


@contextlib.contextmanager
def open_broker(folder: Path, port: int, more: str = "") -> Iterator[subprocess.Popen[bytes]]:
    """Runs a Mosquitto without accounts. `more` holds further lines of its settings."""
    settings = folder / "mosquitto.conf"
    settings.write_text(f"user {getpass.getuser()}\nlistener {port} 127.0.0.1\nallow_anonymous true\n{more}")
    with running(["mosquitto", "-c", settings]) as broker:
        wait_for_port(port)
        yield broker


def serving(config: Path) -> contextlib.AbstractContextManager[subprocess.Popen[bytes]]:
    """Runs the service for the length of a block."""
    return running([PROGRAMS / "ratecount", "serve", "--config", config])
