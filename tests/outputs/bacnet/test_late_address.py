"""The service in a network namespace of its own, where its addresses appear only after the start."""

import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from servers import PATIENCE, PROGRAMS, running, wait_until

CONFIG = """site = "campus"
mqtt.url = "tcp://127.0.0.1:1883"
http = {listen = "10.9.1.1:8080", open_to = ["10.9.1.1"]}
bacnet = {listen = "10.9.2.1:47808", device = 1001}
[[area]]
name = "lab"
"""
HEALTH = """import http.client
page = http.client.HTTPConnection("10.9.1.1", 8080)
page.request("GET", "/healthz")
print(page.getresponse().read().decode())
"""
WHO_IS = """import socket
client = socket.socket(type=socket.SOCK_DGRAM)
client.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, 1)
client.sendto(bytes.fromhex("810b000801001008"), ("10.9.2.255", 47808))
print(client.recv(100).hex())
"""
# Root needs no user namespace, and cannot have one in a chroot.
IS_ROOT = os.geteuid() == 0
UNSHARE = ["unshare", "--net", *([] if IS_ROOT else ["--map-root-user"])]
NSENTER = ["nsenter", "--net", *([] if IS_ROOT else ["--user", "--preserve-credentials"])]


@unittest.skipUnless(subprocess.run([*UNSHARE, "true"]).returncode == 0, "needs network namespaces")
class LateAddress(unittest.TestCase):
    def inside(self, *command: str) -> str:
        enter = [*NSENTER, f"--target={self.service.pid}"]
        return subprocess.run([*enter, *command], capture_output=True, text=True, timeout=PATIENCE).stdout

    def health(self) -> str:
        return self.inside(sys.executable, "-c", HEALTH)

    def test_the_page_and_bacnet_are_served_once_their_addresses_exist(self) -> None:
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        (folder / "site.toml").write_text(CONFIG)
        log = folder / "log"
        log.touch()
        serve = f'/sbin/ip link set lo up && cd "{folder}" && exec "$0" serve --config site.toml 2>log'
        self.service = self.enterContext(running([*UNSHARE, "sh", "-c", serve, PROGRAMS / "ratecount"]))
        wait_until(lambda: "does not have the address 10.9.1.1 yet" in log.read_text(), "the warning")
        self.assertIn("cannot serve BACnet on 10.9.2.1:47808", log.read_text())

        self.inside("/sbin/ip", "address", "add", "10.9.1.1/24", "dev", "lo")
        wait_until(lambda: "cannot serve BACnet" in self.health(), "the page")
        self.inside("/sbin/ip", "address", "add", "10.9.2.1/24", "dev", "lo", "label", "lo:1")
        wait_until(lambda: "BACnet device 1001 is at" in log.read_text(), "BACnet")
        self.assertRegex(self.health(), '"name":"bacnet"[^}]*"problem":null')
        self.assertIn("1000c4020003e9", self.inside(sys.executable, "-c", WHO_IS))
