"""Stands in for the Supervisor's API and its ingress, as its source describes them.

It takes the Supervisor's addresses on loopback, so it may run only in a network namespace of the test's own.
"""

import contextlib
import http.client
import json
import socket
import socketserver
import subprocess
import threading
from collections.abc import Iterator
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

import yaml  # type: ignore

from servers import ROOT

MANIFEST = yaml.safe_load((ROOT / "deploy/home-assistant/ratecount/config.yaml").read_text())
SUPERVISOR, BROKER, APP, MACHINE = "172.30.32.2", "172.30.33.0", "172.30.33.1", "192.168.1.10"
TOKEN = "the-token-of-the-supervisor"
PREFIX = "/api/hassio_ingress/Zx3-k_9/"
FRONT_PAGE = (
    f'<iframe src="{PREFIX}" style="position: fixed; inset: 0; width: 100%; height: 100%; border: 0">'
)


def take_addresses() -> None:
    assert [name for _, name in socket.if_nameindex()] == ["lo"], "run this through app.sh"
    for address in (SUPERVISOR, BROKER, APP, MACHINE):
        subprocess.run(["ip", "address", "replace", f"{address}/32", "dev", "lo"], check=True)


class Handler(BaseHTTPRequestHandler):
    def log_message(self, format: str, *args: Any) -> None:
        pass

    def send(self, status: int, body: bytes, headers: list[tuple[str, str]]) -> None:
        with contextlib.suppress(ConnectionError):
            self.send_response_only(status)
            for name, value in headers:
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(body)


class Api(Handler):
    """Answers what the manifest gives the app a right to."""

    answers: dict[str, Any] = {}

    def do_GET(self) -> None:
        allowed = {
            "/services/mqtt": "mqtt:need" in MANIFEST["services"],
            "/network/info": MANIFEST["hassio_api"],
        }
        known = self.connection.family == socket.AF_UNIX or self.headers["Authorization"] == f"Bearer {TOKEN}"
        if not known or not allowed.get(self.path, True):
            self.send(403, b"Forbidden", [])
        elif self.path in self.answers:
            self.send(200, json.dumps({"result": "ok", "data": self.answers[self.path]}).encode(), [])
        else:
            self.send(400, b'{"result": "error", "message": "Service not enabled"}', [])


class Ingress(Handler):
    """Home Assistant's port, for a user who has signed in."""

    def answer(self) -> None:
        if not self.path.startswith(PREFIX):
            return self.send(200, FRONT_PAGE.encode(), [("Content-Type", "text/html")])
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        headers = {**self.headers, "X-Ingress-Path": PREFIX[:-1], "X-Forwarded-For": self.client_address[0]}
        app = http.client.HTTPConnection(APP, MANIFEST["ingress_port"], source_address=(SUPERVISOR, 0))
        with contextlib.closing(app):
            try:
                app.request(self.command, "/" + self.path.removeprefix(PREFIX), body, headers)
                response = app.getresponse()
                self.send(
                    response.status,
                    response.read(),
                    [*response.getheaders(), ("X-Frame-Options", "SAMEORIGIN")],
                )
            except OSError:
                self.send(502, b"Bad Gateway", [])

    do_GET = do_POST = do_PUT = do_PATCH = do_DELETE = answer


class BusyServer(ThreadingHTTPServer):
    request_queue_size = 128


@contextlib.contextmanager
def supervisor(socket_path: Path, broker_password: str) -> Iterator[dict[str, Any]]:
    """Yields the API's answers by path, which a test may change."""
    Api.answers = {
        "/services/mqtt": {
            "host": "core-mosquitto",
            "port": 1883,
            "ssl": False,
            "protocol": "3.1.1",
            "username": "addons",
            "password": broker_password,
        },
        "/info": {"hostname": "homeassistant", "timezone": "Europe/Prague"},
        "/addons/self/info": {"network": dict(MANIFEST["ports"])},
        "/network/info": {
            "interfaces": [
                {"primary": False, "ipv4": None},
                {"primary": True, "ipv4": {"address": [f"{MACHINE}/24"]}},
            ]
        },
    }
    servers: list[socketserver.BaseServer] = [
        BusyServer((SUPERVISOR, 80), Api),
        BusyServer((MACHINE, 8123), Ingress),
        socketserver.ThreadingUnixStreamServer(str(socket_path), Api),
    ]
    with contextlib.ExitStack() as stack:
        for server in servers:
            stack.enter_context(server)
            threading.Thread(target=server.serve_forever).start()
            stack.callback(server.shutdown)
        yield Api.answers
