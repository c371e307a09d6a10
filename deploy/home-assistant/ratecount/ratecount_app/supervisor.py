"""What the app asks Home Assistant's Supervisor."""

import http.client
import json
import os
import socket
from dataclasses import dataclass, field
from typing import Any

TIMEOUT = 5


class Unanswered(Exception):
    """Its text gives the cause and the remedy."""


@dataclass(frozen=True)
class Broker:
    host: str
    port: int
    tls: bool
    username: str
    password: str = field(repr=False)


@dataclass(frozen=True)
class Home:
    broker: Broker
    timezone: str
    host_name: str


def ask(path: str) -> Any:
    """Newer Supervisors know an app by its socket, and older ones by its token."""
    connection = http.client.HTTPConnection("supervisor", timeout=TIMEOUT)
    headers = {}
    try:
        if socket_path := os.environ.get("SUPERVISOR_SOCKET"):
            connection.sock = socket.socket(socket.AF_UNIX)
            connection.sock.settimeout(TIMEOUT)
            connection.sock.connect(socket_path)
        else:
            headers["Authorization"] = "Bearer " + os.environ.get("SUPERVISOR_TOKEN", "")
        connection.request("GET", path, headers=headers)
        response = connection.getresponse()
        if response.status == 200:
            return json.load(response)["data"]
        if response.status == 400 and path == "/services/mqtt":
            raise Unanswered(
                'Home Assistant has no MQTT broker. Install and start the app "Mosquitto broker".'
            )
        cause = f"status {response.status}"
    except (OSError, http.client.HTTPException, ValueError) as error:
        cause = type(error).__name__
    finally:
        connection.close()
    raise Unanswered(f"The Supervisor did not answer {path} ({cause}). If this lasts, restart the machine.")


def home() -> Home:
    mqtt, info = ask("/services/mqtt"), ask("/info")
    broker = Broker(
        mqtt["host"],
        int(mqtt["port"]),
        bool(mqtt.get("ssl")),
        mqtt.get("username") or "",
        mqtt.get("password") or "",
    )
    return Home(broker, info["timezone"], info.get("hostname") or "homeassistant")


def outer_address(port: int, chosen_host: str) -> str:
    """HOST:PORT at which other machines reach a port of the app."""
    outer_port = (ask("/addons/self/info")["network"] or {}).get(f"{port}/tcp")
    if not outer_port:
        raise Unanswered(f"The port {port} is switched off. Give it a number in the app's configuration.")
    if chosen_host:
        return f"[{chosen_host}]:{outer_port}" if ":" in chosen_host else f"{chosen_host}:{outer_port}"
    for interface in ask("/network/info")["interfaces"]:
        if interface["primary"] and (addresses := (interface.get("ipv4") or {}).get("address")):
            return f"{addresses[0].partition('/')[0]}:{outer_port}"
    raise Unanswered("This machine has no IPv4 address. Set the address in the app's configuration.")
