"""The app's image under buildah, with a stand-in for the Supervisor and a real broker as Home Assistant's."""

import base64
import contextlib
import hashlib
import http.client
import json
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import psutil  # type: ignore
from chromium import PICTURES
from live_sensor import live_sensor
from servers import PATIENCE, running, wait_until
from stand_in_supervisor import BROKER, MACHINE, MANIFEST, PREFIX, TOKEN, supervisor, take_addresses

PASSWORD = "the-password-of-all-apps"
FRONT = "homeassistant.local:8123"
INGRESS, PAGE = f"http://{MACHINE}:8123{PREFIX}", f"http://{MACHINE}:8480/"


def fetch(url: str, method: str = "GET", body: Any = None, **headers: str) -> tuple[int, Any]:
    """The status, or 0 without an answer, and the JSON or the text."""
    parts = urlsplit(url)
    with contextlib.closing(http.client.HTTPConnection(parts.netloc, timeout=PATIENCE)) as connection:
        try:
            connection.request(method, f"{parts.path}?{parts.query}", body and json.dumps(body), headers)
            response = connection.getresponse()
            text = response.read().decode()
        except ConnectionError:
            return 0, ""
    return response.status, json.loads(text) if text.startswith("{") else text


def api(path: str, method: str = "GET", body: Any = None, **headers: str) -> tuple[int, Any]:
    return fetch(
        f"{INGRESS}api/v1/{path}", method, body, **{"Host": FRONT, "Origin": f"http://{FRONT}", **headers}
    )


def read_code(code: str) -> dict[str, str]:
    version, body, check = code.split(".")
    assert (version, check) == ("rc1", hashlib.sha256(body.encode()).hexdigest()[:8])
    return dict(line.split("=", 1) for line in base64.b64decode(body).decode().splitlines())


def login(code: dict[str, str]) -> list[str]:
    broker = urlsplit(code["broker"])
    return [
        "-h",
        str(broker.hostname),
        "-p",
        str(broker.port),
        "-u",
        code["username"],
        "-P",
        code["password"],
    ]


def publish(code: dict[str, str], topic: str) -> str:
    """The broker's complaint, if any."""
    done = subprocess.run(
        ["mosquitto_pub", *login(code), "-V", "5", "-q", "1", "-t", topic, "-m", "{}"],
        capture_output=True,
        text=True,
    )
    return (done.stdout + done.stderr).lower()


def processes(*command: str) -> list[Any]:
    """Those in the test's namespace whose command begins like this."""
    return [
        each
        for each in psutil.process_iter(["name", "cmdline"])
        if each.info["name"] == command[0]
        and " ".join((each.info["cmdline"] or [])[1:]).startswith(" ".join(command[1:]))
    ]


class AppRig(unittest.TestCase):
    """Gives each test a data folder, the Supervisor and its broker. The test starts the app."""

    def setUp(self) -> None:
        take_addresses()
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory(prefix="ratecount-test-")))
        self.data, self.log = self.folder / "data", self.folder / "app.log"
        self.data.mkdir()
        (self.folder / "api").mkdir()
        self.secrets = [PASSWORD, TOKEN]
        self.answers = self.enterContext(supervisor(self.folder / "api/supervisor.sock", PASSWORD))
        self.start_broker(PASSWORD)
        self.addCleanup(self.check_log)

    def start_broker(self, password: str) -> None:
        passwords, settings = self.folder / "passwords", self.folder / "mosquitto.conf"
        subprocess.run(["mosquitto_passwd", "-c", "-b", passwords, "addons", password], check=True)
        settings.write_text(
            f"user root\nlistener 1883 {BROKER}\npassword_file {passwords}\nmax_queued_messages 8192\n"
        )
        self.broker = self.enterContext(running(["mosquitto", "-c", settings]))

    def in_container(self, *command: str, options: tuple[str, ...] = ()) -> list[str]:
        return [
            "buildah",
            "run",
            f"--volume={self.data}:/data",
            f"--volume={self.folder}/api:/run/api",
            *options,
            "ratecount-app",
            *command,
        ]

    def launch(self, variable: str = f"SUPERVISOR_TOKEN={TOKEN}", **options: str) -> None:
        self.assertLessEqual(set(options), set(MANIFEST["schema"]))
        (self.data / "options.json").write_text(json.dumps(options))
        image = json.loads(subprocess.check_output(["buildah", "inspect", "ratecount-app"]))
        self.command = image["OCIv1"]["config"]["Cmd"]
        with self.log.open("a") as log:
            self.app = subprocess.Popen(
                self.in_container(*self.command, options=(f"--env={variable}",)),
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
            )
        self.addCleanup(self.stop)

    def start(self, *variable: str, **options: str) -> None:
        self.launch(*variable, **options)
        self.wait_for_health()

    def wait_for_health(self) -> None:
        wait_until(lambda: fetch(INGRESS + "healthz")[0] == 200, "a healthy service")

    def stop(self) -> int:
        for process in processes(*self.command):
            process.terminate()
        return self.app.wait(MANIFEST["timeout"])

    def check_log(self) -> None:
        log = self.log.read_text()
        with (PICTURES / "app.log").open("a") as kept:
            kept.write(f"== {self.id()}\n{log}")
        self.secrets += [
            path.read_text().strip()
            for path in (self.data / "token", self.data / "site.key")
            if path.exists()
        ]
        for unwanted in [*self.secrets, "Traceback", "rc1."]:
            self.assertNotIn(unwanted, log)

    def add_sensor(self, name: str) -> dict[str, str]:
        status, answer = api("app/sensors", "POST", {"sensor": name})
        self.assertEqual(status, 201, answer)
        return self.working(answer["code"])

    def working(self, text: str) -> dict[str, str]:
        code = read_code(text)
        self.secrets.append(code["password"])
        self.wait_for_account(code)
        return code

    def wait_for_account(self, code: dict[str, str]) -> None:
        wait_until(lambda: "error" not in publish(code, "nothing"), "the account")

    def sensor(self, code: dict[str, str], people: int) -> Any:
        return live_sensor(1885, f"ratecount/{code['site']}/probes/{code['sensor']}", people, *login(code))

    def wait_for_people(self, people: int) -> None:
        def counted() -> bool:
            status, site = api("areas")
            return status == 200 and (site["areas"][0]["result"] or {}).get("people") == people

        wait_until(counted, f"a count of {people}")

    def heard_by_home_assistant(self, topic: str) -> str:
        return subprocess.check_output(
            [
                "mosquitto_sub",
                "-h",
                BROKER,
                "-u",
                "addons",
                "-P",
                PASSWORD,
                "-t",
                topic,
                "-C",
                "1",
                "-W",
                str(PATIENCE),
            ],
            text=True,
        ).strip()
