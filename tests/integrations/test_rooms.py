"""Rooms that are made over HTTP, in the real service and in the plugin, with a real Mosquitto."""

import contextlib
import http.client
import json
import resource
import shutil
import signal
import socket
import subprocess
import tempfile
import tomllib
import unittest
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

from live_sensor import live_sensor
from servers import PATIENCE, PROGRAMS, free_port, open_broker, serving, wait_for_port, wait_until

ADMIN_TOKEN = "the-admin-token-of-the-tests"
TOKEN = "the-plain-token-of-the-tests"
HEAD = f"""site = "campus"
mqtt.url = "tcp://127.0.0.1:{{broker}}"
http.listen = "127.0.0.1:{{page}}"
http.token = "{TOKEN}"
http.admin_token = "{ADMIN_TOKEN}"
"""
OFFICE = '[[area]]\nname = "Office"\nsensors = ["desk"]\n'
FAN = '[[trigger]]\nname = "fan"\narea = "Lab"\nlevel = [{name = "on", on = 1}]\n'
ODD_NAME = "\"'' ]] = \u00a0\u2028\ufeff{} Café 会議室 🙂"


class Rooms(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory(prefix="ratecount-test-")))
        self.ports = {"broker": free_port(), "page": free_port()}
        self.config = self.folder / "site.toml"
        self.configure("")

    def configure(self, tables: str) -> None:
        self.config.write_text(HEAD.format(**self.ports) + tables)

    def start_broker(self, more: str = "") -> subprocess.Popen[bytes]:
        return self.enterContext(open_broker(self.folder, self.ports["broker"], more))

    def serve(self) -> subprocess.Popen[bytes]:
        service = self.enterContext(serving(self.config))
        wait_for_port(self.ports["page"])
        wait_until(lambda: self.get("status")["healthy"], "the link to the broker")
        return service

    def start(self, tables: str = "") -> subprocess.Popen[bytes]:
        self.configure(tables)
        self.start_broker()
        return self.serve()

    def command(self, name: str, *arguments: str | Path) -> str:
        done = subprocess.run([PROGRAMS / "ratecount", name, "--config", self.config, *arguments],
                              capture_output=True, text=True, timeout=PATIENCE)
        self.assertEqual(done.returncode, 0, done.stderr)
        return done.stdout + done.stderr

    def ask(self, method: str, route: str, body: object = None, token: str = ADMIN_TOKEN) -> tuple[int, str]:
        connection = http.client.HTTPConnection("127.0.0.1", self.ports["page"], PATIENCE)
        with contextlib.closing(connection):
            connection.request(method, f"/api/v1/{route}", None if body is None else json.dumps(body),
                               {"Authorization": f"Bearer {token}"})
            response = connection.getresponse()
            return response.status, response.read().decode()

    def get(self, route: str) -> Any:
        return json.loads(self.ask("GET", route)[1])

    def change(self, method: str, name: str | None, body: object = None, status: int = 0,
               **query: object) -> str:
        """Returns the costs, or the error."""
        query = {"revision": self.get("rooms")["revision"], **({"name": name} if name else {}), **query}
        got, text = self.ask(method, f"rooms?{urlencode(query)}", body)
        self.assertEqual(got, status or (201 if method == "POST" else 200), text)
        return str(json.loads(text).get("error") or " ".join(json.loads(text)["costs"]))

    def make(self, name: str, sensor: str, **keys: object) -> str:
        return self.change("POST", None, dict(keys, name=name, sensors=[sensor]))

    def counted(self) -> dict[str, list[str]]:
        return {area["name"]: area["members"] for area in self.get("areas")["areas"]}

    def sources(self) -> dict[str, str]:
        return {room["name"]: room["source"] for room in self.get("rooms")["rooms"]}

    def replay(self, sensor: str, area: str) -> None:
        """Gives the area an hour of counts."""
        start = 1_700_000_000
        records = [{"t": start + 10 * at, "id": f"{at % 6 + 1:016x}", "rssi": -50} for at in range(360)]
        batch = {"v": 1, "replay": True, "since": start, "until": start + 3600, "records": records}
        subprocess.run(["mosquitto_pub", "-h", "127.0.0.1", "-p", str(self.ports["broker"]), "-q", "1", "-t",
                        f"ratecount/campus/probes/{sensor}", "-m", json.dumps(batch)], check=True)
        wait_until(lambda: len(self.past(area)) > 10, "the replay")

    def past(self, area: str) -> list[float]:
        return [row["devices"] for row in self.get(f"history?{urlencode({'area': area})}")["results"]]

    def test_the_plugin_makes_a_room_of_a_new_sensor_and_replaces_it(self) -> None:
        self.start_broker(
            f"plugin {PROGRAMS.parent}/lib/ratecount_mosquitto.so\nplugin_opt_config {self.config}\n")
        self.assertEqual(self.counted(), {})
        with live_sensor(self.ports["broker"], "ratecount/campus/probes/old", 1):
            wait_until(lambda: self.get("rooms")["unassigned"] == ["old"], "the sensor")
            self.assertIn("starts without a calibration", self.make("Lab", "old"))
        self.assertEqual((self.counted(), self.get("rooms")["unassigned"]), ({"Lab": ["old"]}, []))
        costs = self.change("PATCH", "Lab", {"sensors": ["new"]}, dry_run="true")
        for words in ("needs a new calibration", '"new" is not reporting', '"old" becomes unassigned'):
            self.assertIn(words, costs)
        self.assertEqual(self.counted(), {"Lab": ["old"]})
        self.assertEqual(self.change("PATCH", "Lab", {"sensors": ["new"]}), costs)
        self.assertEqual(self.counted(), {"Lab": ["new"]})

    def test_a_room_keeps_its_past_through_renaming_removal_a_kill_and_a_backup(self) -> None:
        service = self.start()
        self.make("Lab", "pi", groups=["Floor"])
        self.replay("pi", "Lab")
        self.assertNotIn("new calibration", self.change("PATCH", "Lab", {"name": "Studio", "capacity": 12}))
        past = self.past("Studio")
        self.assertGreater(len(past), 10)
        self.change("PATCH", "Studio", {"name": ODD_NAME, "public": True})
        service.kill()
        service.wait(PATIENCE)
        service = self.serve()
        self.assertEqual(self.counted(), {"Floor": [ODD_NAME], ODD_NAME: ["pi"]})
        self.assertEqual(self.past("Lab"), past)
        self.assertEqual([area["name"] for area in self.get("public")["areas"]], [ODD_NAME])

        self.assertIn('The group "Floor" is removed', self.change("DELETE", ODD_NAME))
        self.assertEqual(self.counted(), {})
        self.assertIn("gets back the counts", self.make(ODD_NAME, "pi"))
        self.command("backup", "-o", self.folder / "copy.db")
        service.terminate()
        service.wait(PATIENCE)
        shutil.rmtree(self.folder / "state")
        (self.folder / "state").mkdir()
        (self.folder / "copy.db").rename(self.folder / "state/site.db")
        self.serve()
        self.assertEqual(self.past(ODD_NAME), past)

    def test_what_is_sent_after_the_answer_meets_the_new_room(self) -> None:
        self.start()
        # A request that is under way keeps the site from being built anew for a while.
        with socket.create_connection(("127.0.0.1", self.ports["page"])):
            self.make("Lab", "pi")
            self.replay("pi", "Lab")

    def test_a_wrong_change_is_refused_whole(self) -> None:
        self.start(OFFICE + '[[group]]\nname = "Wing"\nareas = ["Office"]\n')
        self.make("Lab", "pi", groups=["Floor"])
        before = self.get("rooms")
        for body, cause in [
            ({"name": "a/b"}, "cannot be used in MQTT topics"),
            ({"name": "x\"\n[http]\nenabled = false"}, "cannot be used in MQTT topics"),
            ({"name": "Office"}, "already a room"),
            ({"name": "New", "capacity": 0}, 'the room "New": capacity is out of range'),
            ({"capacity": "12"}, "not a number"),
            ({"opening_hours": "whenever"}, "whenever"),
            ({"sensors": []}, "no sensor"),
            ({"sensors": ["a\u0000"]}, "the sensor name"),
            ({"groups": ["Wing"]}, "the configuration file says"),
            ({"groups": ["Office"]}, "already a room"),
            ({"calibration": "file.toml"}, "cannot set"),
        ]:
            self.assertIn(cause, self.change("PATCH", "Lab", body, 400))
        self.assertIn("cycle", self.change("PATCH", "Floor", {"groups": ["Floor"]}, 400))
        self.assertIn('no area or group "Nowhere"',
                      self.change("PATCH", "Floor", {"areas": ["Nowhere"]}, 400))
        self.change("PATCH", "Office", {"capacity": 3}, 403)
        self.change("DELETE", "Nowhere", None, 404)
        self.change("PATCH", "Lab", {"capacity": 3}, 409, revision=0)
        self.change("PATCH", "Floor", {"areas": ["Lab"] * 300}, 400)
        self.assertEqual(self.ask("DELETE", "rooms?name=Lab")[0], 400)
        self.assertEqual(self.ask("DELETE", "rooms?name=Lab&revision=1", token=TOKEN)[0], 401)
        self.assertEqual(self.get("rooms"), before)

    def test_a_change_that_cannot_be_saved_does_not_come_back_later(self) -> None:
        service = self.start()
        self.make("Lab", "pi")
        self.replay("pi", "Lab")
        _, most = resource.prlimit(service.pid, resource.RLIMIT_FSIZE)
        resource.prlimit(service.pid, resource.RLIMIT_FSIZE, (0, most))
        self.assertIn("cannot be saved", self.change("DELETE", "Lab", None, 503))
        resource.prlimit(service.pid, resource.RLIMIT_FSIZE, (most, most))
        self.make("Hall", "other")
        self.assertIn("area Lab: pi", self.command("check"))
        self.assertEqual(self.counted(), {"Lab": ["pi"], "Hall": ["other"]})

    def test_the_file_may_name_a_room_and_every_command_sees_it(self) -> None:
        service = self.start()
        self.make("Lab", "pi")
        self.configure(FAN + f'[bacnet]\nlisten = "127.0.0.1:{free_port()}"\ndevice = 7\n')
        written = self.config.read_bytes()
        service.send_signal(signal.SIGHUP)
        wait_until(lambda: "bacnet" in self.ask("GET", "status")[1], "the reload")
        self.assertIn("file would no longer fit", self.change("DELETE", "Lab", None, 400))
        self.change("PATCH", "Lab", {"capacity": 5})
        self.assertEqual(self.config.read_bytes(), written)
        self.assertIn("Lab", self.command("check", "--points"))
        self.command("backup", "-o", self.folder / "copy.db")
        service.terminate()
        service.wait(PATIENCE)
        self.assertIn("sent the safe level", self.command("safe-levels"))
        self.assertIn("Deleted", self.command("forget", "--area", "Lab", "--replayed"))

    def test_the_file_takes_over_what_is_pasted_into_it(self) -> None:
        service = self.start(OFFICE)
        self.make("Lab", "pi", capacity=12.5, opening_hours="Mo-Fr 08:00-18:00", public=True,
                  groups=["Floor"])
        self.replay("pi", "Lab")
        self.change("PATCH", "Lab", {"name": ODD_NAME})
        past, exported = self.past(ODD_NAME), self.ask("GET", "rooms.toml")[1]
        self.assertEqual(tomllib.loads(exported), {
            "area": [{"name": ODD_NAME, "sensors": ["pi"], "capacity": 12.5, "public": True,
                      "opening_hours": "Mo-Fr 08:00-18:00"}],
            "group": [{"name": "Floor", "areas": [ODD_NAME]}]})
        service.terminate()
        service.wait(PATIENCE)
        self.configure(OFFICE + exported)
        self.serve()
        self.assertEqual(self.sources(), {"Office": "file", ODD_NAME: "file", "Floor": "file"})
        self.assertEqual(self.past(ODD_NAME), past)
        self.configure(OFFICE)
        wait_until(lambda: "made on the page" not in self.command("check"), "the database to follow")

    def test_a_group_follows_the_file_and_never_keeps_the_site_from_starting(self) -> None:
        service = self.start(OFFICE)
        self.make("Lab", "pi")
        self.change("POST", None, {"name": "Floor", "areas": ["Lab", "Office"], "groups": ["House"]})
        study = OFFICE.replace("Office", "Study")
        for tables, floor, problem in [
            (study + 'was = "Office"\n', ["Lab", "Study"], None),
            ("", ["Lab"], 'lacks "Study"'),
            (study + 'step = "1m"\n', None, "differ in step"),
            (study, ["Lab", "Study"], None),
        ]:
            self.configure(tables)
            service.send_signal(signal.SIGHUP)
            wait_until(lambda: self.counted().get("Floor") == floor, f"the members {floor}")
            self.assertEqual(self.counted().get("House"), floor)
            listed = next(room for room in self.get("rooms")["rooms"] if room["name"] == "Floor")
            self.assertIn(str(problem), str(listed["problem"]))
            self.change("PATCH", "Lab", {"capacity": len(tables) + 1})
            self.assertIn(problem or "is valid", self.command("check"))

    def test_half_an_edit_of_the_file_neither_blocks_a_change_nor_comes_with_it(self) -> None:
        self.start()
        self.configure(OFFICE + "[[area")
        self.make("Lab", "pi")
        self.assertEqual(self.counted(), {"Lab": ["pi"]})
