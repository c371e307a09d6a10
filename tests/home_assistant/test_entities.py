"""The real service, Mosquitto with the supplied access rules, and the real Home Assistant."""

import contextlib
import json
import re
import shutil
import signal
import subprocess
import tempfile
import unittest
import urllib.request
from pathlib import Path

from chromium import PICTURES, chromium, new_tab
from live_sensor import QUICK_AREA, LiveSensor, live_sensor
from playwright.sync_api import expect
from real_home_assistant import PASSWORD, URL, USER, HomeAssistant
from servers import ROOT, running, serving, wait_for_port, wait_until

OPEN_PORT = 1884
BROKER = f"""user root
per_listener_settings true
listener 1883 127.0.0.1
password_file {{folder}}/passwords
acl_file {{folder}}/ratecount.acl
use_username_as_clientid true
listener {OPEN_PORT} 127.0.0.1
allow_anonymous true
"""
SITE = f"""site = "Campus"
max_wait = "10s"
mqtt = {{url = "tcp://127.0.0.1:1883", username = "ratecount", password = "secret"}}
alerts.after = "1s"
home_assistant = {{}}

[[area]]
name = "Lab"
sensors = ["ap1"]
capacity = 20
floor_area = 50
litres_per_person = 7
litres_per_square_metre = 0.7
occupied_hold = "1s"
{QUICK_AREA}

[[area]]
name = "Hall"
sensors = ["ap2"]
{QUICK_AREA.replace("ratio = 1", "")}

[[group]]
name = "Floor"
areas = ["Lab", "Hall"]

[[trigger]]
name = "Fan"
area = "Lab"
level = [{{name = "low", on = 2, off_after = "1s"}}, {{name = "high", on = 10, off_after = "1s"}}]
"""
LAB: dict[str, str | None] = {
    "sensor.lab_people": "5",
    "sensor.lab_devices": "5",
    "binary_sensor.lab_occupancy": "on",
    "sensor.lab_capacity_use": "25",
    "sensor.lab_ventilation_demand": "70",
    "sensor.lab_fan": "low",
    "number.lab_head_count": "unknown",
}
UNAVAILABLE: dict[str, str | None] = dict.fromkeys(LAB, "unavailable")


def head_counts() -> list[int]:
    with urllib.request.urlopen("http://127.0.0.1:8080/api/v1/headcounts?area=Hall") as answer:
        return [count["people"] for count in json.load(answer)["headcounts"]]


class Entities(unittest.TestCase):
    """Each test has a new broker and service. They share Home Assistant, which is slow to start."""

    home: HomeAssistant

    @classmethod
    def setUpClass(cls) -> None:
        folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory(prefix="ratecount-test-")))
        cls.home = HomeAssistant(folder, {"supply": {"level_sensor": "sensor.lab_fan"}})
        cls.addClassCleanup(cls.home.stop)
        cls.home.start()

    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory(prefix="ratecount-test-")))
        (self.folder / "mosquitto.conf").write_text(BROKER.format(folder=self.folder))
        shutil.copy(ROOT / "deploy/mosquitto/ratecount.acl", self.folder)
        (self.folder / "passwords").write_text("ratecount:secret\nhomeassistant:secret\n")
        subprocess.run(["mosquitto_passwd", "-U", self.folder / "passwords"], check=True)
        (self.folder / "site.toml").write_text(SITE)
        self.start_broker()
        if not self.home.get("config/config_entries/entry?domain=mqtt"):
            self.home.add_mqtt("homeassistant", "secret")
        self.start_service()
        self.lab = self.start_sensor("ap1", 5)
        self.hall_sensor = self.enterContext(contextlib.ExitStack())
        self.hall_sensor.enter_context(live_sensor(OPEN_PORT, "ratecount/Campus/probes/ap2", 3))
        self.home.expect({**LAB, "sensor.hall_devices": "3", "sensor.floor_devices": "8"})

    def tearDown(self) -> None:
        lost_broker = re.compile("MQTT server|not currently connected|Connection reset by peer")
        self.assertEqual([line for line in self.home.complaints() if not lost_broker.search(line)], [])

    def start_broker(self) -> None:
        self.broker = self.enterContext(running(["mosquitto", "-c", self.folder / "mosquitto.conf"]))
        wait_for_port(OPEN_PORT)

    def start_service(self) -> None:
        self.service = self.enterContext(serving(self.folder / "site.toml"))

    def start_sensor(self, name: str, people: int) -> LiveSensor:
        return self.enterContext(live_sensor(OPEN_PORT, f"ratecount/Campus/probes/{name}", people))

    def reload(self, settings: str) -> None:
        (self.folder / "site.toml").write_text(settings)
        self.service.send_signal(signal.SIGHUP)

    def devices(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for entity in sorted(self.home.render("integration_entities('mqtt')")):
            found.setdefault(self.home.render(f"device_attr('{entity}', 'name')"), []).append(entity)
        return found

    def expect_speed(self, speed: int) -> None:
        wait_until(lambda: self.home.speeds("supply")[-1:] == [speed], f"the fan to run at {speed}%")

    def test_each_place_is_a_device_with_its_entities(self) -> None:
        self.assertEqual(
            self.devices(),
            {
                "Campus": ["binary_sensor.campus_problem", "sensor.campus_alerts"],
                "Floor": [
                    "binary_sensor.floor_occupancy",
                    "sensor.floor_calibration",
                    "sensor.floor_devices",
                    "sensor.floor_people",
                    "sensor.floor_ventilation_demand",
                ],
                "Hall": [
                    "binary_sensor.hall_occupancy",
                    "number.hall_head_count",
                    "sensor.hall_calibration",
                    "sensor.hall_devices",
                    "sensor.hall_people",
                ],
                "Lab": sorted([*LAB, "sensor.lab_calibration"]),
            },
        )
        self.home.expect(
            {
                "sensor.hall_calibration": "Not calibrated: give a head count on the live page",
                "binary_sensor.floor_occupancy": "on",
            }
        )
        lab, hall = self.home.attributes("sensor.lab_people"), self.home.attributes("sensor.hall_people")
        self.assertTrue(lab["people_low"] <= 5 <= lab["people_high"], lab)
        self.assertEqual((lab["grade"], lab["doubts"], lab["status"]), ("sound", [], "ok"))
        self.assertEqual((hall["grade"], hall["calibration"]), ("doubtful", "none"))

    def test_a_head_count_reaches_its_area_once(self) -> None:
        self.home.call("set_value", "number.hall_head_count", value=4)
        wait_until(head_counts, "the head count")
        self.home.expect({"sensor.hall_calibration": "Rough", "number.hall_head_count": "unknown"})
        self.assertEqual(head_counts(), [4])

    def test_the_blueprint_drives_a_fan_and_an_empty_room_is_vacant(self) -> None:
        self.expect_speed(60)
        self.lab.people = 12
        self.expect_speed(100)
        self.lab.people = 0
        self.expect_speed(20)
        self.home.expect({"binary_sensor.lab_occupancy": "off", "sensor.lab_people": "0"})

    def test_an_alert_shows_with_its_text(self) -> None:
        self.home.expect({"binary_sensor.campus_problem": "off", "sensor.campus_alerts": "0"})
        self.lab.people = 60
        self.home.expect({"binary_sensor.campus_problem": "on", "sensor.campus_alerts": "1"})
        for entity in ("binary_sensor.campus_problem", "sensor.campus_alerts"):
            self.assertIn('"Lab"', self.home.attributes(entity)["alerts"][0])

    def test_a_silent_sensor_is_no_empty_room_and_a_lower_bound_is_unknown(self) -> None:
        self.hall_sensor.close()
        self.home.expect(
            {
                **LAB,
                "sensor.hall_people": "unavailable",
                "binary_sensor.hall_occupancy": "unavailable",
                "sensor.floor_people": "unknown",
                "sensor.floor_devices": "unknown",
                "binary_sensor.floor_occupancy": "on",
            }
        )
        self.assertIn("part_missing", self.home.attributes("sensor.floor_people")["doubts"])
        self.assertGreaterEqual(float(str(self.home.state("sensor.floor_ventilation_demand"))), 70)

    def test_a_renamed_area_keeps_its_entities(self) -> None:
        before = self.devices()
        self.reload(SITE.replace('"Lab"', '"Robotics"').replace("capacity =", 'was = "Lab"\ncapacity ='))
        wait_until(
            lambda: self.home.attributes("sensor.lab_people")["friendly_name"] == "Robotics People",
            "the new name",
        )
        self.lab.people = 4
        self.home.expect({"sensor.lab_people": "4", "sensor.lab_fan": "low"})
        before["Robotics"] = before.pop("Lab")
        self.assertEqual(self.devices(), before)

    def test_any_name_gets_entities_and_a_removed_area_loses_them(self) -> None:
        before = self.devices()
        names = {
            "a b": "a_b_people",
            "a_b": "a_b_people_2",
            "Café 2.1 (East)": "cafe_2_1_east_people",
            '"{{ x }}': "x_people",
            "会议室": "hui_yi_shi_people",
            "🙂": "people",
        }
        self.reload(
            SITE
            + "".join(
                f'[[area]]\nname = {json.dumps(name, ensure_ascii=False)}\nsensors = ["ap1"]\n{QUICK_AREA}\n'
                for name in names
            )
        )
        self.home.expect({f"sensor.{entity}": "5" for entity in names.values()})
        self.assertCountEqual(self.devices(), [*before, *names])
        self.reload(SITE)
        self.home.expect({**LAB, **{f"sensor.{entity}": None for entity in names.values()}})
        wait_until(lambda: self.devices() == before, "the devices to go")

    def test_a_killed_service_is_unavailable_until_it_returns(self) -> None:
        self.service.kill()
        self.home.expect({**UNAVAILABLE, "binary_sensor.campus_problem": "unavailable"})
        self.start_service()
        self.home.expect(LAB)

    def test_a_stopped_service_leaves_the_fan_at_its_safe_level(self) -> None:
        self.expect_speed(60)
        self.service.terminate()
        self.service.wait()
        self.home.expect(UNAVAILABLE)
        self.expect_speed(100)
        self.start_service()
        self.home.expect(LAB)
        self.expect_speed(60)

    def test_everything_returns_after_a_broker_that_forgot_it(self) -> None:
        self.broker.kill()
        self.home.expect(UNAVAILABLE)
        self.start_broker()
        self.home.expect({**LAB, "sensor.hall_devices": "3"})

    def test_a_restarted_home_assistant_gets_what_changed_meanwhile(self) -> None:
        before = self.devices()
        self.home.stop()
        self.lab.people = 12
        self.home.start()
        self.home.expect({"sensor.lab_people": "12", "sensor.lab_fan": "high"})
        self.expect_speed(100)
        self.assertEqual(self.devices(), before)

    def test_a_dashboard_shows_the_rooms_and_takes_a_head_count(self) -> None:
        cards = [
            {
                "type": "entities",
                "title": title,
                "entities": [{"entity": entity, "name": {"type": "entity"}} for entity in entities],
            }
            for title, entities in self.devices().items()
            if title in ("Lab", "Hall")
        ]
        with chromium() as browser:
            tab = new_tab(browser, 840, 560)
            tab.goto(URL)
            tab.fill("input[name=username]", USER)
            tab.fill("input[name=password]", PASSWORD)
            tab.keyboard.press("Enter")
            tab.wait_for_function("document.querySelector('home-assistant')?.hass?.connected")
            send = (
                "ask => document.querySelector('home-assistant').hass.callWS({url_path: 'our-rooms', ...ask})"
            )
            tab.evaluate(send, {"type": "lovelace/dashboards/create", "title": "Rooms"})
            tab.evaluate(
                send, {"type": "lovelace/config/save", "config": {"views": [{"cards": cards[::-1]}]}}
            )
            tab.goto(URL + "/our-rooms")
            expect(tab.get_by_text("5 people")).to_be_visible()
            expect(tab.locator("ha-icon:not(:has(path))")).to_have_count(0)
            tab.screenshot(path=PICTURES / "dashboard.png")
            box = tab.locator("hui-number-entity-row input").last
            box.fill("2")
            box.press("Enter")
            wait_until(lambda: head_counts() == [2], "the typed count")
            box.press("ArrowUp")
            box.press("ArrowUp")
            wait_until(lambda: 4 in head_counts(), "the count of the arrows")
        self.assertEqual(head_counts(), [4])
