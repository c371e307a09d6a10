"""The app's image under buildah, with a stand-in for the Supervisor and a real broker as Home Assistant's."""

import base64
import contextlib
import hashlib
import http.client
import json
import re
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import Any
from urllib.parse import urlencode, urlsplit

import psutil  # type: ignore
from chromium import PICTURES, chromium, new_tab
from live_sensor import QUICK_AREA, live_sensor
from playwright.sync_api import expect
from servers import PATIENCE, running, wait_until
from stand_in_supervisor import APP, BROKER, MACHINE, MANIFEST, PREFIX, TOKEN, supervisor, take_addresses

PASSWORD = "the-password-of-all-apps"
FRONT = "homeassistant.local:8123"
INGRESS, PAGE = f"http://{MACHINE}:8123{PREFIX}", f"http://{MACHINE}:8480/"
LAB = f'[[area]]\nname = "lab"\nsensors = ["pi"]\n{QUICK_AREA}'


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


class App(unittest.TestCase):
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

    def test_from_an_empty_site_to_a_head_count_from_a_phone(self) -> None:
        self.start()
        with chromium() as browser:
            tab = new_tab(browser)
            tab.goto(f"http://{MACHINE}:8123/")
            page = tab.frame_locator("iframe")
            page.get_by_label("A name for the sensor").fill("Küche 1")
            page.get_by_role("button", name="Make its code").click()
            code = self.working(page.locator("#sensor-code").inner_text())
            page.get_by_role("button", name="Copy the code").click()
            expect(page.get_by_role("button", name="Copied")).to_be_visible()
            tab.screenshot(path=PICTURES / "app.png")
            self.assertEqual((code["broker"], code["sensor"]), (f"tcp://{MACHINE}:1885", "Küche 1"))

            self.enterContext(self.sensor(code, 3))
            page.get_by_role("button", name="Make a room").click()
            page.locator("dialog").get_by_label("Name").fill("Kitchen")
            page.locator("dialog").get_by_role("button", name="Continue").click()
            page.locator("dialog .primary", has_not_text="Continue").click()
            expect(page.locator("dialog")).to_have_count(0)
            self.assertIn("Kitchen", self.heard_by_home_assistant("homeassistant/number/+/+/config"))

            tab.frames[1].goto(INGRESS + "?view=codes")
            picture = self.folder / "code.png"
            page.locator(".code svg").screenshot(path=picture)
            link = subprocess.run(
                ["zbarimg", "-q", "--raw", picture], capture_output=True, text=True
            ).stdout.strip()
            self.assertRegex(link, f"^{re.escape(PAGE)}.*#key=")

            phone = new_tab(browser, 390, 800)
            phone.goto(link)
            phone.fill("#people", "3")
            phone.click("#send")
            wait_until(lambda: api("headcounts")[1]["headcounts"], "the head count")
            self.assertEqual([count["people"] for count in api("headcounts")[1]["headcounts"]], [3])
        self.assertEqual(self.stop(), 0)
        self.start()
        self.assertEqual([area["name"] for area in api("areas")[1]["areas"]], ["Kitchen"])
        self.assertEqual(len(api("headcounts")[1]["headcounts"]), 1)

    def test_the_page_takes_a_head_count_and_revokes_a_code_without_a_token(self) -> None:
        self.start(more_settings=LAB)
        code = self.add_sensor("pi")
        with chromium() as browser:
            tab = new_tab(browser, 390, 800)
            with self.sensor(code, 3):
                self.wait_for_people(3)
                tab.goto(INGRESS + "?area=lab&view=count")
                tab.fill("#people", "2")
                tab.click("#send")
                wait_until(lambda: api("headcounts")[1]["headcounts"], "the head count")

            tab.goto(INGRESS + "?view=rooms")
            tab.on("dialog", lambda dialog: dialog.accept())
            tab.get_by_text("Sensors that have a code").click()
            tab.get_by_role("button", name="Revoke").click()
            expect(tab.get_by_text("Sensors that have a code")).to_be_hidden()
            wait_until(lambda: "error" in publish(code, "nothing"), "the account's end")

    def test_only_ingress_has_rights(self) -> None:
        self.start()
        self.assertEqual(
            api("sensors?sensor=unknown", "DELETE", Host="a.ui.nabu.casa", Origin="https://a.ui.nabu.casa")[
                0
            ],
            404,
        )
        self.assertEqual(api("areas", Host="a.ui.nabu.casa", Authorization="Bearer another")[0], 200)
        self.assertEqual(
            api("app/sensors", "POST", {"sensor": "pi"}, Origin="http://elsewhere.example")[0], 403
        )
        for host in (APP, MACHINE, "127.0.0.1"):
            self.assertEqual(fetch(f"http://{host}:8099/api/v1/app/sensors", "POST", {"sensor": "pi"})[0], 0)
            self.assertEqual(
                fetch(f"http://{host}:8480/api/v1/app/sensors", "POST", {"sensor": "pi"})[0], 401
            )
            self.assertEqual(fetch(f"http://{host}:8480/api/v1/areas", **{"X-Ingress-Path": PREFIX})[0], 401)
            self.assertEqual(fetch(f"http://{host}:8480/api/v1/areas")[0], 401)
        self.assertEqual(fetch(PAGE + "api/v1/public", Host="homeassistant.local:8480")[0], 200)
        self.assertEqual(api("app/sensors")[1]["sensors"], [])

    def test_only_root_can_read_the_key(self) -> None:
        self.start()
        key = self.add_sensor("pi")["key"]
        for user, command in (("ratecount", ("ratecount", "serve")), ("mosquitto", ("mosquitto", "-c"))):
            (server,) = [each for each in processes(*command) if each.uids().real != 0]
            self.assertFalse([value for value in server.environ().values() if value in (key, TOKEN)])
            search = self.in_container(
                "grep",
                "-rsl",
                key,
                "/data/site.key",
                "/data/state",
                "/data/accounts",
                "/run/ratecount",
                options=(f"--user={user}",),
            )
            self.assertEqual(subprocess.run(search, capture_output=True, text=True).stdout, "")
        self.assertEqual(
            subprocess.check_output(self.in_container("grep", "-rl", key, "/data")), b"/data/site.key\n"
        )

    def test_a_code_outlasts_restarts_and_a_new_login_for_the_apps(self) -> None:
        self.start(more_settings=LAB)
        code = self.add_sensor("pi")
        with self.sensor(code, 3):
            self.wait_for_people(3)
            self.assertIn(
                '"area":"lab"', self.heard_by_home_assistant("homeassistant/ratecount/building/lab/state")
            )
        self.assertEqual(self.stop(), 0)
        self.assertEqual(self.heard_by_home_assistant("ratecount/building/service"), "offline")

        subprocess.run(["chown", "-R", "root:", self.data], check=True)  # As a restored backup may be.
        self.start("SUPERVISOR_SOCKET=/run/api/supervisor.sock", more_settings=LAB)
        self.assertEqual(self.add_sensor("another")["key"], code["key"])
        with self.sensor(code, 4):
            self.wait_for_people(4)

        self.broker.kill()
        self.broker.wait()
        self.secrets.append(new_password := "the-password-after-a-new-installation")
        self.start_broker(new_password)
        self.answers["/info"] = {"hostname": "homeassistant", "timezone": "Asia/Tokyo"}
        self.answers["/services/mqtt"] = {**self.answers["/services/mqtt"], "password": new_password}
        wait_until(lambda: "Asia/Tokyo" in str(api("areas")), "the new time zone")
        self.wait_for_account(code)
        with self.sensor(code, 5):
            self.wait_for_people(5)

    def test_a_sensor_may_only_be_itself_and_only_until_it_is_revoked(self) -> None:
        self.start()
        code, other = self.add_sensor("pi"), self.add_sensor("other")
        self.assertEqual(publish(code, "ratecount/building/probes/pi"), "")
        for topic in (
            "ratecount/building/probes/other",
            "ratecount/building/service",
            "zigbee2mqtt/door/set",
        ):
            self.assertIn("not authorized", publish(code, topic))
        self.assertEqual(
            subprocess.check_output(["mosquitto_sub", *login(code), "-t", "#", "-v", "-C", "1"]),
            b"ratecount/building/service online\n",
        )
        self.assertEqual(api("app/sensors?sensor=pi", "DELETE")[1]["sensors"], ["other"])
        wait_until(lambda: "error" in publish(code, "nothing"), "the account's end")
        self.assertEqual(publish(other, "ratecount/building/probes/other"), "")

    def test_retiring_a_sensor_revokes_its_code(self) -> None:
        self.start()
        code = self.add_sensor("old pi")
        with self.sensor(code, 1):
            wait_until(lambda: api("sensors")[1]["sensors"], "the sensor")
        subprocess.run(
            [
                "mosquitto_pub",
                *login(code),
                "-q",
                "1",
                "-t",
                "ratecount/building/presence/old pi",
                "-m",
                '{"v":1,"state":"offline"}',
            ],
            check=True,
        )
        wait_until(
            lambda: api("sensors?" + urlencode({"sensor": "old pi"}), "DELETE")[0] == 200, "the retirement"
        )
        self.assertEqual(api("app/sensors")[1]["sensors"], [])

    def test_a_bad_name_or_a_closed_port_makes_no_account(self) -> None:
        self.start()
        self.assertEqual(self.add_sensor(" pi\r\n")["sensor"], "pi")
        for name in (
            "",
            " ",
            "a/b",
            "a+",
            "#",
            "a:b",
            "a\\b",
            "a\nb",
            "a\u2028b",
            "\ud800",
            "é" * 33,
            5,
            None,
        ):
            self.assertEqual(api("app/sensors", "POST", {"sensor": name})[0], 400, ascii(name))
        self.assertEqual(api("app/sensors", "POST", ["pi"])[0], 400)
        self.assertEqual(api("app/sensors", "POST", {"sensor": "pi"})[0], 409)
        self.answers["/addons/self/info"]["network"]["1885/tcp"] = None
        self.assertIn("1885 is switched off", api("app/sensors", "POST", {"sensor": "new"})[1]["error"])
        self.assertEqual(api("app/sensors")[1]["sensors"], ["pi"])

    def test_the_options_and_other_ports_are_followed(self) -> None:
        self.secrets.append(token := "a-token-for-the-wall-display")
        self.answers["/addons/self/info"]["network"] = {"1885/tcp": 2885, "8480/tcp": 9480}
        self.start(address="ha.example.org", token=token, more_settings='keep = "730d"\n' + LAB)
        self.assertIn('content="http://ha.example.org:9480/"', fetch(INGRESS)[1])
        code = read_code(api("app/sensors", "POST", {"sensor": "pi"})[1]["code"])
        self.assertEqual(code["broker"], "tcp://ha.example.org:2885")
        status, site = fetch(
            PAGE + "api/v1/areas", Host="ha.example.org:9480", Authorization=f"Bearer {token}"
        )
        self.assertEqual((status, site["timezone"]), (200, "Europe/Prague"))
        self.assertEqual(
            fetch(PAGE + "api/v1/sensors?sensor=pi", "DELETE", Authorization=f"Bearer {token}")[0], 401
        )

    def test_a_bad_option_stops_the_start_with_its_remedy(self) -> None:
        for option, value, remedy in (
            ("address", "http://ha.local:8123", "Leave out http://"),
            ("token", "short", "16 characters"),
            ("more_settings", "kep = 5", "Mend the option more_settings"),
        ):
            self.launch(**{option: value})
            self.assertEqual(self.app.wait(PATIENCE), 1)
            self.assertIn(remedy, self.log.read_text())

    def test_it_waits_for_a_broker_and_restarts_a_crashed_service(self) -> None:
        mqtt = self.answers.pop("/services/mqtt")
        self.launch()
        wait_until(lambda: 'start the app "Mosquitto broker"' in str(fetch(INGRESS)), "the advice")
        self.answers["/services/mqtt"] = mqtt
        self.wait_for_health()
        (service,) = processes("ratecount", "serve")
        service.kill()
        wait_until(lambda: "started again" in self.log.read_text(), "the restart")
        self.wait_for_health()

    def test_sensors_are_turned_away_while_the_broker_is_gone_so_that_they_keep_their_records(self) -> None:
        self.start(more_settings=LAB)
        code = self.add_sensor("pi")
        self.broker.kill()
        self.broker.wait()
        wait_until(lambda: "connection refused" in publish(code, "nothing"), "the closed port")
        self.start_broker(PASSWORD)
        self.wait_for_account(code)
        with self.sensor(code, 3):
            self.wait_for_people(3)
