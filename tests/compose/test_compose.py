"""Checks deploy/compose as far as is possible without a container engine, on a copy."""

import os
import re
import shutil
import subprocess
import tempfile
import tomllib
import unittest
from pathlib import Path
from typing import Any

import yaml  # type: ignore

from servers import PROGRAMS, ROOT, free_port, running, wait_for_port


def short_form(volume: Any) -> str:
    """Compose 1 prints a volume as "source:target:mode", and Compose 2 as a table."""
    if isinstance(volume, str):
        return volume
    return f"{volume['source']}:{volume['target']}:{'ro' if volume.get('read_only') else 'rw'}"


class Compose(unittest.TestCase):
    def setUp(self) -> None:
        self.root = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.root.chmod(0o755)  # Started as root, Mosquitto changes user.
        for part in ("deploy/compose", "deploy/mosquitto", "grafana"):
            shutil.copytree(ROOT / part, self.root / part, ignore=shutil.ignore_patterns(".env*"))
        self.folder = self.root / "deploy/compose"

    def command(self, *words: str | Path, **variables: str) -> subprocess.CompletedProcess[str]:
        environment = {"PATH": os.environ["PATH"], **variables}
        return subprocess.run(words, cwd=self.folder, env=environment, capture_output=True, text=True)

    def services(self, *accounts: str) -> Any:
        self.command("./setup.sh", *accounts).check_returncode()
        loaded = self.command("docker-compose", "config")
        self.assertEqual(loaded.returncode, 0, loaded.stderr)
        services = yaml.safe_load(loaded.stdout)["services"]
        for service in services.values():
            service["volumes"] = [short_form(volume) for volume in service["volumes"]]
        return services

    def secrets(self) -> list[str]:
        return re.findall(r"[0-9a-f]{48}", (self.folder / ".env").read_text())

    def test_there_are_no_default_passwords(self) -> None:
        self.assertIn("run ./setup.sh first", self.command("docker-compose", "config").stderr)
        services = self.services()
        self.assertEqual((self.folder / ".env").stat().st_mode & 0o777, 0o600)
        first = self.secrets()
        for service in services.values():
            for name, value in service["environment"].items():
                if re.search("PASSWORD$|TOKEN|ACCOUNTS|AUTHORIZATION", name):
                    self.assertTrue(any(secret in value for secret in first), name)
        (self.folder / ".env").unlink()
        self.command("./setup.sh")
        self.assertEqual(len(set(first + self.secrets())), 12)

    def test_setup_keeps_what_exists_and_refuses_bad_names(self) -> None:
        self.command("./setup.sh", "ap1")
        before = self.secrets()
        self.command("./setup.sh", "ap1", "p1")
        self.assertEqual(self.secrets()[:-1], before)
        for name in ("a b", "a:b", "ratecount", "--help"):
            self.assertIn("Cannot add", self.command("./setup.sh", name).stderr)

    def test_the_time_zone_and_bacnet_reach_the_service(self) -> None:
        self.command("./setup.sh", TZ="Asia/Tokyo")
        with (self.folder / ".env").open("a") as variables:
            variables.write("BACNET_ADDRESS=127.0.0.2\n")
        service = self.services()["ratecount"]
        self.assertEqual(service["environment"]["TZ"], "Asia/Tokyo")
        self.assertRegex(str(service["ports"][-1]), "127.0.0.2.*47808.*udp|47808.*127.0.0.2.*udp")

        settings = self.folder / "ratecount.toml"
        settings.write_text(re.sub(r"(?m)^# (\[bacnet|listen|device)", r"\1", settings.read_text()))
        checked = self.command(PROGRAMS / "ratecount", "check", "--config", settings, "--points",
                               **service["environment"])
        self.assertIn("1001", checked.stdout, checked.stderr)

    def test_mounts_exist_and_only_the_broker_is_public(self) -> None:
        for name, service in self.services().items():
            for volume in service["volumes"]:
                source = volume.split(":")[0]
                self.assertTrue(not source.startswith("/") or Path(source).exists(), source)
            for port in service.get("ports", []):
                self.assertTrue(name == "mosquitto" or "127.0.0.1" in str(port), port)
            if "build" in service:
                self.assertTrue(Path(service["build"]["context"], service["build"]["dockerfile"]).exists())

    def test_ratecount_and_grafana_find_what_influxdb_is_given(self) -> None:
        services = self.services()
        influx, grafana = services["influxdb"]["environment"], services["grafana"]["environment"]
        ours = services["ratecount"]["environment"]
        checked = self.command(PROGRAMS / "ratecount", "check", "--config", "ratecount.toml", **ours)
        self.assertEqual(checked.returncode, 0, checked.stderr)

        settings = tomllib.loads((self.folder / "ratecount.toml").read_text())
        # Requests come from Docker's bridge, so the page works only with a token.
        self.assertIn(ours[settings["http"]["token_env"]], self.secrets())

        written = settings["influxdb"]
        token = influx["DOCKER_INFLUXDB_INIT_ADMIN_TOKEN"]
        self.assertEqual(written["org"], influx["DOCKER_INFLUXDB_INIT_ORG"])
        self.assertEqual(written["bucket"], influx["DOCKER_INFLUXDB_INIT_BUCKET"])
        self.assertEqual(ours[written["token_env"]], token)

        source = (self.root / "grafana/provisioning/datasources/ratecount.yaml").read_text()
        read = [grafana[name] for name in re.findall(r"\$(\w+)", source)]
        self.assertEqual(read, [written["url"], written["bucket"], f"Token {token}"])
        provider = yaml.safe_load((self.root / "grafana/provisioning/dashboards/ratecount.yaml").read_text())
        mount = f"{self.root}/grafana/dashboards:{provider['providers'][0]['options']['path']}:ro"
        self.assertIn(mount, services["grafana"]["volumes"])

    def lay_out_broker(self, volumes: list[str], port: int) -> Path:
        """Puts the mounted files under a private root, with their paths and the listener moved to match."""
        inside = self.root / "container"
        for source, target, _ in (volume.split(":") for volume in volumes):
            path = inside / target.lstrip("/")
            path.parent.mkdir(parents=True, exist_ok=True)
            if not source.startswith("/"):
                path.mkdir()
                path.chmod(0o777)
                continue
            text = re.sub("/etc/mosquitto|/mosquitto/data", rf"{inside}\g<0>", Path(source).read_text())
            text, listeners = re.subn(r"(?m)^listener .*", f"listener {port} 127.0.0.1", text)
            self.assertLessEqual(listeners, 1)
            path.write_text(text)
        return inside

    def test_the_broker_admits_its_accounts_only(self) -> None:
        services = self.services("ap1")
        broker, port = services["mosquitto"], free_port()
        inside = self.lay_out_broker(broker["volumes"], port)
        shell, script = broker["command"]

        def admitted(*login: str) -> bool:
            publish = ["mosquitto_pub", "-h", "127.0.0.1", "-p", str(port), "-t", "t", "-n"]
            return self.command(*publish, *login).returncode == 0

        with running([shell, f"{inside}{script}"], broker["environment"]):
            wait_for_port(port)
            password = services["ratecount"]["environment"]["MQTT_PASSWORD"]
            self.assertTrue(admitted("-u", "ratecount", "-P", password))
            self.assertTrue(admitted("-u", "ap1", "-P", self.secrets()[-1]))
            self.assertFalse(admitted("-u", "ap1", "-P", self.secrets()[0]))
            self.assertFalse(admitted())
            for name in ("ratecount.passwords", "ratecount.acl"):
                file = inside / "etc/mosquitto" / name
                self.assertEqual(file.stat().st_mode & 0o777, 0o600, name)
                self.assertTrue(os.getuid() != 0 or file.owner() == file.group() == "mosquitto", name)
