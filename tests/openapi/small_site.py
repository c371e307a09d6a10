"""The real service on loopback, with something to say on every route."""

import contextlib
import http.client
import json
import subprocess
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from live_sensor import QUICK_AREA, live_sensor
from servers import PROGRAMS, free_port, open_broker, serving, wait_for_port, wait_until

ADMIN_TOKEN = "the-admin-token-of-the-tests"
WEEK = 7 * 86400
CONFIGURATION = f"""
site = "campus"
timezone = "Europe/Prague"
opening_hours = "24/7"
mqtt.url = "tcp://127.0.0.1:{{broker}}"
alerts.after = "1s"

[http]
listen = "127.0.0.1:{{port}}"
open_to = []
token = "the-token-of-the-tests"
admin_token = "{ADMIN_TOKEN}"

[[area]]
name = "lab"
sensors = ["live"]
capacity = 2
public = true
{QUICK_AREA}

[[area]]
name = "hall"
sensors = ["replayed"]
public = true

[[area]]
name = "store"
sensors = ["dead"]

[[area]]
name = "yard"
sensors = ["live", "leaving"]
{QUICK_AREA}

[[group]]
name = "floor"
areas = ["hall", "store"]

[[trigger]]
name = "fan"
area = "lab"
level = [{{{{name = "on", on = 1}}}}]
"""


@dataclass
class Reply:
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    def json(self) -> Any:
        return json.loads(self.body)


@dataclass
class Site:
    port: int
    broker: int

    def ask(self, method: str, target: str, body: object = None, token: str = ADMIN_TOKEN) -> Reply:
        with contextlib.closing(http.client.HTTPConnection("127.0.0.1", self.port)) as connection:
            headers = {"Authorization": f"Bearer {token}"} if token else {}
            connection.request(method, target, None if body is None else json.dumps(body), headers)
            response = connection.getresponse()
            return Reply(response.status, response.headers, response.read())

    def get(self, route: str) -> Any:
        return self.ask("GET", f"/api/v1/{route}").json()


def replay_three_weeks(site: Site, folder: Path) -> None:
    """Gives the hall the two hours around this time in each of the three weeks before."""
    sniffer, key = PROGRAMS / "ratecount-sniffer", folder / "key"
    subprocess.run([sniffer, "--create-key", key], check=True, capture_output=True)
    now = int(time.time())
    for weeks in (3, 2, 1):
        capture = subprocess.check_output(
            [PROGRAMS / "ratecount", "simulate", "--pattern", "steady", "--people", "5", "--duration", "2h",
             "--start", str(now - weeks * WEEK - 3600)], stderr=subprocess.DEVNULL)
        subprocess.run([sniffer, "--broker", f"tcp://127.0.0.1:{site.broker}", "--site", "campus",
                        "--sensor", "replayed", "--key-file", key, "--read", "-"],
                       input=capture, check=True, capture_output=True)
    wait_until(lambda: site.get("usual?area=hall")["areas"][0]["weeks"] == 3, "the replays")


@contextlib.contextmanager
def small_site() -> Iterator[Site]:
    site = Site(free_port(), free_port())
    with contextlib.ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        (folder / "site.toml").write_text(CONFIGURATION.format(broker=site.broker, port=site.port))
        stack.enter_context(open_broker(folder, site.broker))
        stack.enter_context(serving(folder / "site.toml"))
        wait_for_port(site.port)
        stack.enter_context(live_sensor(site.broker, "ratecount/campus/probes/live", 9))
        wait_until(lambda: site.get("areas?area=lab")["areas"][0]["grade"] == "sound", "a sound count")
        replay_three_weeks(site, folder)
        yield site
