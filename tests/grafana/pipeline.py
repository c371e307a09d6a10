"""Fills a real InfluxDB the way a site does: sniffers, Mosquitto and `ratecount serve`."""

import base64
import contextlib
import http.client
import json
import re
import subprocess
import tempfile
import time
import urllib.parse
from collections.abc import Iterator
from datetime import datetime, timezone
from pathlib import Path

from provisioned import Json
from servers import PATIENCE, PROGRAMS, free_port, running, serving, wait_for_port, wait_until

SITE = "Campus \"Nord\" l'été"
CAFE = "Café \"Süd\" (l'étage 1.5), a=b"
SENSOR = "ap \"1\" (é)"
HOURS = 4

CONFIG = """
site = {site}
mqtt.url = "{broker}"
http.listen = "127.0.0.1:{page}"
influxdb = {{url = "{influx}", database = "ratecount", username = "admin", password = "secret"}}

[[area]]
name = {cafe}
sensors = [{sensor}]
capacity = 2
litres_per_person = 7
ratio = {ratio}

[[area]]
name = "Lab"
sensors = ["ap2"]
capacity = 500

[[area]]
name = "Attic"
sensors = ["never heard"]

[[group]]
name = "Floor"
areas = [{cafe}, "Lab"]
"""


def run(program: str, *arguments: str | Path) -> str:
    command = [PROGRAMS / program, *arguments]
    done = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE)
    if done.returncode != 0:
        raise RuntimeError(f"{command} failed: {done.stderr}")
    return done.stdout


def escaped(tag: str) -> str:
    return re.sub("[ ,=]", r"\\\g<0>", tag)


class Pipeline:
    """Simulated hours that end now. `counted` has what `ratecount count` makes of the same captures."""

    def __init__(self, stack: contextlib.ExitStack) -> None:
        self.folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        self.influx_port, self.broker_port, self.page_port = free_port(), free_port(), free_port()
        self.end = int(time.time()) // 180 * 180
        self.start = self.end - HOURS * 3600
        self.head_count = {"time": self.end - 3600, "people": 31}
        self.start_servers(stack)

        self.captures = {SENSOR: self.simulate("1", "30"), "ap2": self.simulate("2", "1")}
        self.config = self.write_config("site.toml", SITE, 1.25)
        rows = [json.loads(line) for line in self.count(self.config, "json").splitlines()]
        self.counted: list[Json] = [
            {**row, "time": int(datetime.fromisoformat(row["time"]).timestamp())}
            for row in rows
            if row["status"] != "no_data"
        ]
        self.serve_captures()
        self.trigger_change = self.switch_the_fan()
        # The same names at another site show whether a query keeps to the chosen one.
        self.post("/write?db=ratecount", self.count(self.write_config("other.toml", "Other", 50), "influx"))

    def start_servers(self, stack: contextlib.ExitStack) -> None:
        settings = {
            "REPORTING_DISABLED": "true",
            "BIND_ADDRESS": f"127.0.0.1:{free_port()}",
            "HTTP_BIND_ADDRESS": f"127.0.0.1:{self.influx_port}",
            "HTTP_AUTH_ENABLED": "true",
            "MONITOR_STORE_ENABLED": "false",
            **{f"{part}_DIR": str(self.folder / part) for part in ("META", "DATA", "DATA_WAL")},
        }
        variables = {f"INFLUXDB_{name}": value for name, value in settings.items()}
        stack.enter_context(running(["influxd", "run", "-config", "/dev/null"], variables))
        broker = self.folder / "mosquitto.conf"
        broker.write_text(f"listener {self.broker_port} 127.0.0.1\nallow_anonymous true\n")
        stack.enter_context(running(["mosquitto", "-c", broker]))
        wait_for_port(self.broker_port)
        wait_for_port(self.influx_port)
        self.query("CREATE USER admin WITH PASSWORD 'secret' WITH ALL PRIVILEGES")
        self.query("CREATE DATABASE ratecount")

    def simulate(self, seed: str, people: str) -> Path:
        capture = self.folder / f"{seed}.pcap"
        start = datetime.fromtimestamp(self.start, timezone.utc).isoformat()
        crowd = ["--pattern", "steady", "--seed", seed, "--people", people]
        run("ratecount", "simulate", *crowd, "--start", start, "--duration", f"{HOURS}h", "-o", capture)
        return capture

    def write_config(self, name: str, site: str, ratio: float) -> Path:
        names = {"site": site, "cafe": CAFE, "sensor": SENSOR}
        text = CONFIG.format(
            broker=f"tcp://127.0.0.1:{self.broker_port}",
            influx=f"http://127.0.0.1:{self.influx_port}",
            page=self.page_port,
            ratio=ratio,
            **{key: json.dumps(value) for key, value in names.items()},
        )
        (self.folder / name).write_text(text)
        return self.folder / name

    def count(self, config: Path, form: str) -> str:
        inputs = [f"{sensor}={capture}" for sensor, capture in self.captures.items()]
        return run("ratecount", "count", "--config", config, "--format", form, *inputs)

    def health(self) -> list[Json]:
        return self.rows('SELECT * FROM "sensor_health"')

    def latest_health(self) -> int:
        return int(max((row["time"] for row in self.health()), default=0))

    def counted_until(self) -> float:
        """The service has counted all that reached the broker before this time."""
        with contextlib.closing(http.client.HTTPConnection("127.0.0.1", self.page_port)) as connection:
            connection.request("GET", "/metrics")
            lines = connection.getresponse().read().decode().splitlines()
        return next(float(line.split()[-1]) for line in lines if line.startswith("ratecount_clock_seconds"))

    @contextlib.contextmanager
    def service(self) -> Iterator[None]:
        """The service stores the sensors' health when it starts, so a restart saves waiting a minute."""
        before = self.latest_health()
        with serving(self.config):
            wait_until(lambda: self.latest_health() > before, "the sensors' health")
            yield
            # The next run then counts on from a later second, and its points do not replace these.
            wait_until(lambda: self.counted_until() > self.latest_health(), "the count of later messages")

    def sniffer(self, sensor: str, capture: Path) -> list[str | Path]:
        broker = ["--broker", f"tcp://127.0.0.1:{self.broker_port}", "--site", SITE, "--sensor", sensor]
        return ["--read", capture, "--key-file", self.folder / "key", *broker]

    def live_sensor_is_up_after_a_restart(self) -> bool:
        with self.service():
            pass
        return [row["up"] for row in self.health() if row["sensor"] == "live"][-1:] == [1]

    def switch_the_fan(self) -> Json:
        """Stores a change within the replayed hours, since a replay itself switches nothing."""
        change = {"trigger": "fan", "level": "on", "reason": "start", "people": 24, "time": self.start + 180}
        tags = f"site={escaped(SITE)},area={escaped(CAFE)},trigger=fan"
        fields = 'level="on",index=1i,value=24,reason="start"'
        self.post("/write?db=ratecount&precision=s", f"trigger,{tags} {fields} {change['time']}")
        return change

    def give_head_counts(self) -> None:
        """One by MQTT, and one that has been taken back."""
        moment = datetime.fromtimestamp(self.head_count["time"], timezone.utc).isoformat()
        message = ["-t", f"ratecount/{SITE}/headcount/{CAFE}", "-m"]
        message.append(json.dumps({"people": self.head_count["people"], "time": moment}))
        broker = ["-h", "127.0.0.1", "-p", str(self.broker_port), "-q", "1"]
        subprocess.run(["mosquitto_pub", *broker, *message], check=True, timeout=PATIENCE)
        wait_until(lambda: self.rows('SELECT * FROM "headcount"'), "the head count")
        tags = f"site={escaped(SITE)},area={escaped(CAFE)},id=0"
        undone = f"headcount,{tags} people=99,undone=1i {self.end - 600}"
        self.post("/write?db=ratecount&precision=s", undone)

    def serve_captures(self) -> None:
        run("ratecount-sniffer", "--create-key", self.folder / "key")
        with self.service():
            # The first capture goes twice, so that some records are late.
            for sensor in (SENSOR, SENSOR, "ap2"):
                run("ratecount-sniffer", *self.sniffer(sensor, self.captures[sensor]))
            wait_until(lambda: len(self.rows('SELECT * FROM "occupancy"')) >= len(self.counted), "all rows")
            self.give_head_counts()
        # A sensor whose replay has ended is not up, so one more plays on. It belongs to no area.
        live = self.sniffer("live", self.captures[SENSOR])
        with running([PROGRAMS / "ratecount-sniffer", *live, "--speed", "1"]):
            wait_until(self.live_sensor_is_up_after_a_restart, "a live sensor")

    def post(self, target: str, body: str) -> bytes:
        headers = {
            "Authorization": "Basic " + base64.b64encode(b"admin:secret").decode(),
            "Content-Type": "application/x-www-form-urlencoded" if "/query" in target else "text/plain",
        }
        with contextlib.closing(http.client.HTTPConnection("127.0.0.1", self.influx_port)) as connection:
            connection.request("POST", target, body.encode(), headers)
            response = connection.getresponse()
            answer = response.read()
        if response.status >= 300 or b'"error"' in answer:
            raise RuntimeError(f"InfluxDB answered {answer!r} to {urllib.parse.unquote_plus(body)}")
        return answer

    def query(self, text: str) -> list[Json]:
        """The series of one statement, with times in seconds."""
        answer = self.post("/query?db=ratecount&epoch=s", urllib.parse.urlencode({"q": text}))
        return list(json.loads(answer)["results"][0].get("series", []))

    def rows(self, text: str) -> list[Json]:
        return [
            {**series.get("tags", {}), **dict(zip(series["columns"], values))}
            for series in self.query(text)
            for values in series["values"]
        ]
