"""Runs the supplied flow in a real Node-RED, against `ratecount serve` and Mosquitto."""

import contextlib
import http.client
import json
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import Any

from live_sensor import QUICK_AREA, live_sensor
from servers import PATIENCE, ROOT, free_port, running, serving, wait_for_port, wait_until

NODE_RED = "node-red@4.1.18"  # Version 5 needs a newer Node.js than Debian 12 has.
SECRET = "open-sesame"

CONFIG = """
site = "campus"
mqtt.url = "tcp://127.0.0.1:{broker}"
http.listen = "127.0.0.1:{page}"

[[area]]
name = "lab"
{quick_area}

[[trigger]]
name = "fan"
area = "lab"
webhook = "http://127.0.0.1:{node_red}/ratecount/fan"
webhook_secret_file = "secret"
when_missing = "keep"
off_payload = 0
level = [{{name = "low", on = 3, payload = 40}},
         {{name = "high", on = 25, off_after = "0s", payload = 100}}]

[[trigger]]
name = "sign"
area = "lab"
webhook = "http://127.0.0.1:{node_red}/ratecount/sign"
webhook_header = "Authorization"
webhook_secret = "Bearer {secret}"
when_missing = "keep"
level = [{{name = "busy", on = 25, off_after = "0s"}}]

[[trigger]]
name = "stranger"
area = "lab"
webhook = "http://127.0.0.1:{node_red}/ratecount/stranger"
webhook_secret = "wrong-{secret}"
level = [{{on = 1}}]
"""


def run(*command: str | Path) -> str:
    done = subprocess.run(command, capture_output=True, text=True, timeout=3 * PATIENCE)
    if done.returncode != 0:
        raise RuntimeError(f"{command} failed: {done.stderr}")
    return done.stdout


class NodeRed(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.ports = {name: free_port() for name in ("broker", "page", "node_red")}
        broker = self.folder / "mosquitto.conf"
        broker.write_text(f"listener {self.ports['broker']} 127.0.0.1\nallow_anonymous true\n")
        self.enterContext(running(["mosquitto", "-c", broker]))
        wait_for_port(self.ports["broker"])
        (self.folder / "secret").write_text(SECRET + "\n")
        (self.folder / "secret").chmod(0o600)
        settings = CONFIG.format(secret=SECRET, quick_area=QUICK_AREA, **self.ports)
        (self.folder / "site.toml").write_text(settings)
        self.enterContext(serving(self.folder / "site.toml"))
        wait_for_port(self.ports["page"])
        wait_until(lambda: self.get("/healthz")[0] == 200, "a healthy service")

    def start_node_red(self) -> None:
        """Runs the flow with this broker's port. Each debug node writes its messages to a file instead."""
        flow = json.loads((ROOT / "deploy/node-red/flow.json").read_text())
        for node in list(flow):
            if node["type"] == "mqtt-broker":
                self.assertEqual(node["broker"], "127.0.0.1")
                node["port"] = self.ports["broker"]
            elif node["type"] == "debug":
                name = node["id"] + ".log"
                line = "return {payload: JSON.stringify([msg.topic, msg.payload])};"
                node.update(type="function", func=line, outputs=1, wires=[[name]])
                file = {"filename": str(self.folder / name), "appendNewline": True, "overwriteFile": "false"}
                flow.append({**node, "id": name, "type": "file", "wires": [], **file})
        (self.folder / "flows.json").write_text(json.dumps(flow))
        settings = {
            "uiHost": "127.0.0.1",
            "uiPort": self.ports["node_red"],
            "flowFile": "flows.json",
            "httpAdminRoot": False,
            "credentialSecret": False,
            "telemetry": {"enabled": False, "updateNotification": False},
            "externalModules": {"autoInstall": False, "palette": {"allowInstall": False}},
        }
        (self.folder / "settings.js").write_text(f"module.exports = {json.dumps(settings)};")
        program = Path(run(ROOT / "tests/support/npm_install.sh", NODE_RED).strip(), ".bin/node-red")
        command: list[str | Path] = [program, "--no-telemetry", "--userDir", self.folder]
        self.enterContext(running(command, {"RATECOUNT_WEBHOOK_SECRET": SECRET}))
        wait_until(lambda: self.publish("ready", "2024-01-01", 1) or self.people("ready"), "Node-RED")

    def received(self, node: str, topic: str) -> list[Any]:
        log = self.folder / f"ratecount-{node}.log"
        lines = log.read_text().split("\n")[:-1] if log.exists() else []
        return [payload for name, payload in map(json.loads, lines) if name == topic]

    def people(self, area: str) -> list[Any]:
        return self.received("people", area)

    def publish(self, area: str, day: str, people: float | None, **more: Any) -> str:
        result = json.dumps({"area": area, "time": f"{day}T00:00:00Z", "people": people, **more})
        broker = ["-h", "127.0.0.1", "-p", str(self.ports["broker"]), "-q", "1"]
        return run("mosquitto_pub", *broker, "-t", f"ratecount/campus/occupancy/{area}", "-m", result)

    def get(self, path: str) -> tuple[int, str]:
        with contextlib.closing(http.client.HTTPConnection("127.0.0.1", self.ports["page"])) as connection:
            connection.request("GET", path)
            response = connection.getresponse()
            return response.status, response.read().decode()

    def metric(self, name: str) -> float:
        lines = self.get("/metrics")[1].splitlines()
        return sum(float(line.split()[-1]) for line in lines if line.startswith(f"ratecount_{name}"))

    def levels(self) -> set[str]:
        return {trigger["level"] for trigger in json.loads(self.get("/api/v1/areas")[1])["triggers"]}

    def test_the_flow_gets_the_present_level_and_the_counts(self) -> None:
        # While Node-RED is away, the fan goes up and down again.
        sensor = self.enterContext(live_sensor(self.ports["broker"], "ratecount/campus/probes/ap1", 40))
        wait_until(lambda: self.levels() == {"high", "busy", "on"}, "the first crowd")
        sensor.people = 6
        wait_until(lambda: self.levels() == {"low", "off", "on"}, "the second crowd")
        wait_until(lambda: "cannot be reached" in self.get("/healthz")[1], "the failing webhook")
        self.assertEqual(self.get("/healthz")[0], 503)
        self.assertGreater(self.metric("webhook_replaced_total"), 0)

        self.start_node_red()
        wait_until(lambda: self.received("level", "fan") and self.received("level", "sign"), "the levels")
        self.assertEqual(self.received("level", "fan"), ["40"])
        self.assertEqual(self.received("level", "sign"), ["off"])

        sensor.people = 40
        wait_until(lambda: self.received("level", "fan") == ["40", "100"], "the fan's next level")
        wait_until(lambda: self.received("level", "sign") == ["off", "busy"], "the sign's next level")
        wait_until(lambda: 40 in self.people("lab"), "the count in Node-RED")

        wait_until(lambda: "status 401" in self.get("/healthz")[1], "the wrong secret")
        health = self.get("/healthz")[1]
        self.assertRegex(health, "stranger.*webhook_secret")
        self.assertNotIn("In all", health)
        self.assertNotIn(SECRET, health)
        self.assertEqual(self.received("level", "stranger"), [])

        # A gap, an older result, one from the future, a lower bound, one cut short, and a count.
        self.publish("hall", "2024-01-03", None)
        self.publish("hall", "2024-01-02", 1)
        self.publish("hall", "2199-01-01", 2)
        self.publish("hall", "2024-01-04", 3, lower_bound=True)
        self.publish("hall", "2024-01-04", 3, grade="absent")
        self.publish("hall", "2024-01-05", 4)
        wait_until(lambda: 4 in self.people("hall"), "the last result")
        self.assertEqual(self.people("hall"), [None, None, None, 4])
