"""Alerts from the real service and from the plugin, with a real Mosquitto, to a webhook."""

import http.server
import json
import signal
import subprocess
import tempfile
import threading
import unittest
import urllib.request
from pathlib import Path
from typing import Any

from live_sensor import QUICK_AREA, live_sensor
from servers import PATIENCE, PROGRAMS, free_port, open_broker, serving, wait_for_port, wait_until

CONFIG = """
site = "campus"
max_wait = "1h"  # So that a busy machine makes no sensor silent.
mqtt.url = "tcp://127.0.0.1:{broker}"
http.listen = "127.0.0.1:{page}"
alerts = {{after = "1s", webhook = "http://127.0.0.1:{webhook}/hook"}}

[[area]]
name = "lab"
capacity = 3
{quick_area}
"""


class Webhook(http.server.BaseHTTPRequestHandler):
    calls: list[dict[str, Any]] = []

    def do_POST(self) -> None:
        self.calls.append(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))
        self.send_response(200)
        self.end_headers()

    def log_message(self, *_arguments: Any) -> None:
        pass


class Alerts(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory(prefix="ratecount-test-")))
        self.ports = {name: free_port() for name in ("broker", "page", "webhook")}
        self.config = self.folder / "site.toml"
        self.config.write_text(CONFIG.format(quick_area=QUICK_AREA, **self.ports))
        Webhook.calls = []

    def start_broker(self, more: str = "") -> subprocess.Popen[bytes]:
        return self.enterContext(open_broker(self.folder, self.ports["broker"], more))

    def start_service(self) -> subprocess.Popen[bytes]:
        return self.enterContext(serving(self.config))

    def start_webhook(self) -> None:
        server = self.enterContext(http.server.HTTPServer(("127.0.0.1", self.ports["webhook"]), Webhook))
        threading.Thread(target=server.serve_forever, args=[0.05]).start()
        self.addCleanup(server.shutdown)

    def is_listed(self) -> bool:
        wait_for_port(self.ports["page"])
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with direct.open(f"http://127.0.0.1:{self.ports['page']}/api/v1/alerts", timeout=PATIENCE) as answer:
            return any(alert["kind"] == "over_capacity" for alert in json.load(answer)["alerts"])

    def told(self) -> list[str]:
        return [call["state"] for call in Webhook.calls if call["kind"] == "over_capacity"]

    def test_the_service_keeps_an_alert_for_a_webhook_through_a_kill(self) -> None:
        self.start_broker()
        service = self.start_service()
        with live_sensor(self.ports["broker"], "ratecount/campus/probes/pi", 40) as sensor:
            wait_until(self.is_listed, "the alert")
            service.kill()
            service.wait(PATIENCE)
            self.start_webhook()
            self.start_service()
            wait_until(self.told, "the call")
            sensor.people = 0
            wait_until(lambda: "over" in self.told(), "the end")
        self.assertEqual(self.told(), ["open", "over"])

    def test_the_plugin_tells_once_across_a_reload(self) -> None:
        self.start_webhook()
        broker = self.start_broker(
            f"plugin {PROGRAMS.parent}/lib/ratecount_mosquitto.so\nplugin_opt_config {self.config}\n")
        with live_sensor(self.ports["broker"], "ratecount/campus/probes/pi", 40):
            wait_until(self.told, "the call")
            self.config.write_text(self.config.read_text().replace("capacity = 3", "capacity = 300"))
            broker.send_signal(signal.SIGHUP)
            wait_until(lambda: "over" in self.told(), "the end")
        self.assertEqual(self.told(), ["open", "over"])

    def test_the_command_says_whether_its_test_arrived(self) -> None:
        command = [str(PROGRAMS / "ratecount"), "test-alert", "--config", str(self.config)]
        failed = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE)
        self.assertEqual(failed.returncode, 1)
        self.assertIn("Connection refused", failed.stdout)
        self.start_webhook()
        subprocess.run(command, capture_output=True, check=True, timeout=PATIENCE)
        self.assertEqual([call["kind"] for call in Webhook.calls], ["test"])
