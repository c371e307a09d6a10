"""A real service or plugin with a BACnet device on 127.0.0.2, for the tests of each client."""

import contextlib
import csv
import json
import subprocess
import tempfile
import unittest
import urllib.request
from collections.abc import Iterator
from pathlib import Path

from servers import PROGRAMS, free_port, running, wait_for_port, wait_until

LAB = """
[[area]]
name = "lab"
bacnet_base = 100
window = "5m"
step = "1m"
min_signal = -71
capacity = 40
litres_per_person = 7
[[trigger]]
name = "fan"
area = "lab"
bacnet_instance = 200
level = [{name = "low", on = 3}, {name = "high", on = 10}]
"""
MORE = """
[[area]]
name = "Hörsaal \\"B\\", 2"
[[group]]
name = "floor"
areas = ['Hörsaal "B", 2']
"""


class SiteTest(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.config = self.folder / "site.toml"
        self.port, self.broker, self.page = free_port(), free_port(), free_port()

    @contextlib.contextmanager
    def site(self, rest: str, plugin: bool = False) -> Iterator[None]:
        """`rest` continues the [bacnet] table."""
        self.config.write_text(f"""site = "campus"
            mqtt.url = "tcp://127.0.0.1:{self.broker}"
            http.listen = "127.0.0.1:{self.page}"
            [bacnet]
            listen = "127.0.0.2:{self.port}"
            device = 1001
            {rest}""")
        settings = f"user root\nlistener {self.broker} 127.0.0.1\nallow_anonymous true\n"
        if plugin:
            settings += f"plugin {PROGRAMS.parent}/lib/ratecount_mosquitto.so\n"
            settings += f"plugin_opt_config {self.config}\n"
        (self.folder / "mosquitto.conf").write_text(settings)
        with contextlib.ExitStack() as servers:
            servers.enter_context(running(["mosquitto", "-c", self.folder / "mosquitto.conf"]))
            wait_for_port(self.broker)
            if not plugin:
                serve: list[str | Path] = [PROGRAMS / "ratecount", "serve", "--config", self.config]
                self.service = servers.enter_context(running(serve))
            wait_for_port(self.page)
            wait_until(lambda: self.metric('check_ok{site="campus",check="broker"}') == 1, "the service")
            yield

    def get(self, path: str) -> str:
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with opener.open(f"http://127.0.0.1:{self.page}{path}") as answer:
            return str(answer.read().decode())

    def problems(self) -> str:
        return "".join(check["problem"] or "" for check in json.loads(self.get("/api/v1/status"))["checks"])

    def metric(self, name: str) -> float | None:
        lines = self.get("/metrics").splitlines()
        return next((float(line.split()[-1]) for line in lines if line.startswith(f"ratecount_{name}")), None)

    def table(self, command: str, *options: str | Path) -> list[dict[str, str]]:
        done = subprocess.run([PROGRAMS / "ratecount", command, "--config", self.config, *options],
                              capture_output=True, text=True, check=True)
        return list(csv.DictReader(done.stdout.splitlines()))

    def ede_files(self) -> dict[str, list[list[str]]]:
        """The rows of each file, by the last part of its name."""
        command: list[str | Path] = [PROGRAMS / "ratecount", "check", "--config", self.config]
        written = subprocess.check_output([*command, "--ede", self.folder / "ede"], text=True)
        return {path.stem.split("_")[-1]: list(csv.reader(path.read_text().splitlines(), delimiter=";"))
                for path in map(Path, written.splitlines())}
