"""Runs the supplied bridge, beside the supplied broker settings, toward a second Mosquitto.

That one stands in for a cloud platform: it wants TLS and a client certificate, and refuses retained messages.
"""

import contextlib
import os
import re
import subprocess
import tempfile
import unittest
from collections.abc import Iterator
from pathlib import Path

from servers import PATIENCE, ROOT, free_port, running, wait_for_port, wait_until

PREFIX = "ratecount/campus/"


class Bridge(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.site_port, self.cloud_port, self.console_port = free_port(), free_port(), free_port()
        (self.folder / "certs").mkdir()
        self.certificate, self.key = self.folder / "certs/cloud.crt", self.folder / "certs/cloud.key"
        key = ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes", "-keyout", str(self.key)]
        name = ["-subj", "/CN=127.0.0.1", "-addext", "subjectAltName=IP:127.0.0.1"]
        self.command("openssl", "req", "-x509", *key, *name, "-out", str(self.certificate))

    def command(self, *words: str, check: bool = True) -> str:
        return subprocess.run(words, check=check, capture_output=True, text=True, timeout=PATIENCE).stdout

    @contextlib.contextmanager
    def broker(self, name: str, settings: str, port: int) -> Iterator[None]:
        own = f"persistence_location {self.folder}/\npersistence_file {name}.db\n"
        own += "user root\n" if os.getuid() == 0 else ""
        (self.folder / name).write_text(own + settings)
        with running(["mosquitto", "-c", self.folder / name]):
            wait_for_port(port)
            yield

    def site(self) -> contextlib.AbstractContextManager[None]:
        """The supplied files, with only the addresses and the paths changed."""
        supplied = ROOT / "deploy/mosquitto"
        # This account may read everything, which shows what the bridge lets in.
        rules = (supplied / "ratecount.acl").read_text() + "\nuser spy\ntopic read #\n"
        (self.folder / "ratecount.acl").write_text(rules)
        passwords = self.folder / "ratecount.passwords"
        passwords.write_text("".join(f"{user}:pw\n" for user in ("ratecount", "ap1", "headcount", "spy")))
        self.command("mosquitto_passwd", "-U", str(passwords))
        text = (supplied / "ratecount.conf").read_text() + (supplied / "cloud-bridge.conf").read_text()
        for pattern, replacement in {
            r"^listener .*": f"listener {self.site_port} 127.0.0.1",
            r"^address .*": f"address 127.0.0.1:{self.cloud_port}",
            r"^bridge_cafile .*": f"bridge_cafile {self.certificate}",
        }.items():
            text, changed = re.subn(pattern, replacement, text, flags=re.MULTILINE)
            self.assertEqual(changed, 1, pattern)
        return self.broker("site", text.replace("/etc/mosquitto", str(self.folder)), self.site_port)

    def cloud(self) -> contextlib.AbstractContextManager[None]:
        settings = f"""persistence true
retain_available false
allow_anonymous true
listener {self.cloud_port} 127.0.0.1
cafile {self.certificate}
certfile {self.certificate}
keyfile {self.key}
require_certificate true
listener {self.console_port} 127.0.0.1
"""
        return self.broker("cloud", settings, self.console_port)

    def client(self, program: str, user: str, *words: str, check: bool = True) -> str:
        """The users "console" and "vendor" are at the cloud, and the others are at the site."""
        port = self.console_port if user in ("console", "vendor") else self.site_port
        login = ["-h", "127.0.0.1", "-p", str(port), "-u", user, "-P", "pw", "-i", user]
        return self.command(program, *login, "-q", "1", *words, check=check)

    def publish(self, user: str, topic: str, payload: str, *options: str) -> None:
        self.client("mosquitto_pub", user, "-t", topic, "-m", payload, *options)

    def receive(self, user: str, last: str) -> list[str]:
        """What the user's lasting session has gathered, up to the message `last`."""
        lines: list[str] = []

        def complete() -> bool:
            # It ends after a second, with a status that depends on its version.
            options = ["-c", "-t", "#", "-v", "-W", "1"]
            lines.extend(self.client("mosquitto_sub", user, *options, check=False).splitlines())
            return last in lines

        wait_until(complete, last)
        return list(dict.fromkeys(lines))  # At QoS 1 a message may come twice.

    def test_only_results_leave_nothing_enters_and_an_outage_loses_nothing(self) -> None:
        results = [f"{PREFIX}service online", f"{PREFIX}trigger/fan high", f"{PREFIX}occupancy/lab 1"]
        with contextlib.ExitStack() as first_cloud:
            first_cloud.enter_context(self.cloud())
            self.client("mosquitto_sub", "console", "-c", "-t", "#", "-E")
            with self.site():
                self.client("mosquitto_sub", "spy", "-c", "-t", "#", "-E")
                private = [
                    ("ap1", PREFIX + "probes/ap1"),
                    ("ap1", PREFIX + "presence/ap1"),
                    ("headcount", PREFIX + "headcount/lab"),
                    ("ratecount", PREFIX + "clock"),
                    ("ratecount", "hvac/lab/fan"),
                    ("ratecount", "homeassistant/ratecount/campus/lab/state"),
                ]
                for user, topic in private:
                    self.publish(user, topic, "private")
                for line in results:
                    topic, payload = line.split()
                    self.publish("ratecount", topic, payload, *([] if "occupancy" in topic else ["-r"]))
                self.assertEqual(self.receive("console", results[-1]), results)

                for topic in (PREFIX + "probes/ap1", PREFIX + "trigger/fan", "hvac/lab/fan"):
                    self.publish("vendor", topic, "from the cloud")
                self.publish("ratecount", PREFIX + "occupancy/lab", "2")
                self.receive("console", f"{PREFIX}occupancy/lab 2")

                first_cloud.close()
                missed = [f"{PREFIX}occupancy/lab {people}" for people in (3, 4, 5)]
                for line in missed:
                    self.publish("ratecount", *line.split())
                with self.cloud():
                    later = self.receive("console", missed[-1])
                    self.assertEqual([line for line in later if line in missed], missed)

                sent = [f"{topic} private" for _, topic in private] + results
                sent += [f"{PREFIX}occupancy/lab 2", *missed]
                self.assertEqual(self.receive("spy", missed[-1]), sent)
