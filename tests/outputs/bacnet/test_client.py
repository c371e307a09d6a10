"""The real service and plugin, as a building's workstation sees them. Every socket is on 127.0.0.0/8."""

import contextlib
import csv
import json
import socket
import subprocess
import tempfile
import unittest
import urllib.request
from collections.abc import Iterator
from pathlib import Path

from live_sensor import QUICK_AREA, live_sensor
from servers import PROGRAMS, free_port, running, wait_for_port, wait_until
from workstation import Refused, Workstation, identifier, in_fault, values_of

DEVICE, PEOPLE, FAN = (8, 1001), (0, 101), (13, 200)
ALL, OPTIONAL, REQUIRED = 8, 80, 105
IDENTIFIER, OBJECT_LIST, NAME, TYPE, VALUE, FLAGS, PROPERTY_LIST = 75, 76, 77, 79, 85, 111, 371
TYPES = {"analog-input": 0, "binary-input": 3, "multi-state-input": 13}
LAB = """
[[area]]
name = "lab"
bacnet_base = 100
window = "5m"
step = "1m"
min_signal = -71
capacity = 40
litres_per_person = 7
[[trigger]]
name = "fan"
area = "lab"
bacnet_instance = 200
level = [{name = "low", on = 3}, {name = "high", on = 10}]
"""
MORE = """
[[area]]
name = "Hörsaal \\"B\\", 2"
[[group]]
name = "floor"
areas = ['Hörsaal "B", 2']
"""


class SiteTest(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.config = self.folder / "site.toml"
        self.port, self.broker, self.page = free_port(), free_port(), free_port()
        self.client = self.enterContext(contextlib.closing(Workstation(self.port)))

    def tearDown(self) -> None:
        self.assertTrue(self.client.datagrams)
        self.assertEqual(self.client.tshark("-Y", "!bvlc || _ws.malformed || _ws.expert"), "")

    @contextlib.contextmanager
    def site(self, rest: str, plugin: bool = False) -> Iterator[None]:
        """`rest` continues the [bacnet] table."""
        self.config.write_text(f"""site = "campus"
            mqtt.url = "tcp://127.0.0.1:{self.broker}"
            http.listen = "127.0.0.1:{self.page}"
            [bacnet]
            listen = "127.0.0.2:{self.port}"
            device = 1001
            {rest}""")
        settings = f"user root\nlistener {self.broker} 127.0.0.1\nallow_anonymous true\n"
        if plugin:
            settings += f"plugin {PROGRAMS.parent}/lib/ratecount_mosquitto.so\n"
            settings += f"plugin_opt_config {self.config}\n"
        (self.folder / "mosquitto.conf").write_text(settings)
        with contextlib.ExitStack() as servers:
            servers.enter_context(running(["mosquitto", "-c", self.folder / "mosquitto.conf"]))
            wait_for_port(self.broker)
            if not plugin:
                serve: list[str | Path] = [PROGRAMS / "ratecount", "serve", "--config", self.config]
                self.service = servers.enter_context(running(serve))
            wait_for_port(self.page)
            wait_until(lambda: self.metric('check_ok{site="campus",check="broker"}') == 1, "the service")
            yield

    def get(self, path: str) -> str:
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with opener.open(f"http://127.0.0.1:{self.page}{path}") as answer:
            return str(answer.read().decode())

    def problems(self) -> str:
        return "".join(check["problem"] or "" for check in json.loads(self.get("/api/v1/status"))["checks"])

    def metric(self, name: str) -> float | None:
        lines = self.get("/metrics").splitlines()
        return next((float(line.split()[-1]) for line in lines if line.startswith(f"ratecount_{name}")), None)

    def table(self, command: str, *options: str | Path) -> list[dict[str, str]]:
        done = subprocess.run([PROGRAMS / "ratecount", command, "--config", self.config, *options],
                              capture_output=True, text=True, check=True)
        return list(csv.DictReader(done.stdout.splitlines()))


class Reading(SiteTest):
    def test_discovery_by_broadcast_and_through_a_router(self) -> None:
        with self.site(LAB):
            self.client.call("whoIs")
            found = self.client.next("iAm")
            self.assertEqual(found["header"]["sender"]["address"], self.client.device["address"])
            self.assertEqual([found["payload"][key] for key in ("deviceId", "maxApdu", "vendorId")],
                             [1001, 1476, 555])
            self.client.send("810a0015 0100 1007 3d0b00" + b"lab/people".hex())
            wait_until(lambda: len(self.client.datagrams) == 2, "I-Have")
            self.assertRegex(self.client.tshark(), "i-Have device,1001 analog-input,101")

            self.client.send("810b0010 0128 ffff00 0005012a fe 1008")  # From the station 42 of the network 5.
            self.client.next("iAm")
            routed = self.client.tshark("-Y", "bacnet.dnet == 5 && bacnet.dadr_mstp == 42")
            self.assertRegex(routed, "i-Am device,1001")

    def test_registration_with_a_bbmd(self) -> None:
        with self.site(f'bbmd = "{self.client.address}"\n{LAB}'):
            self.assertEqual(self.client.next("registerForeignDevice")["payload"]["ttl"], 300)
            self.client.call("resultResponse", self.client.device, 0)
            distribute_broadcast = 9
            self.assertEqual(self.client.next("iAm")["header"]["func"], distribute_broadcast)
            self.assertEqual(self.metric('check_ok{site="campus",check="bacnet"}'), 1)
            with contextlib.closing(Workstation(self.port)) as remote:
                self.client.call("whoIs", {**self.client.device, "forwardedFrom": remote.address})
                self.assertEqual(remote.next("iAm")["payload"]["deviceId"], 1001)

    def test_every_property_of_every_object(self) -> None:
        with self.site(LAB + MORE):
            points = {(TYPES[row["object_type"]], int(row["instance"])): row
                      for row in self.table("check", "--points")}
            self.assertEqual(self.client.read(DEVICE, OBJECT_LIST), list(map(identifier, [DEVICE, *points])))
            for object_id in [DEVICE, *points]:
                listed = [IDENTIFIER, NAME, TYPE, *self.client.read(object_id, PROPERTY_LIST)]
                one_by_one = {number: self.client.read(object_id, number) for number in listed}
                for selections in ([ALL], [REQUIRED, OPTIONAL]):
                    answer = self.client.read_multiple(object_id, [{"id": number} for number in selections])
                    self.assertEqual({entry["id"]: values_of(entry) for entry in answer}, one_by_one)
                self.assertEqual(one_by_one[IDENTIFIER], [identifier(object_id)])
                if row := points.get(object_id):
                    self.assertEqual(one_by_one[NAME], [row["object_name"]])
                    self.assertEqual(one_by_one[VALUE], [float(row["without_data"])])
                    is_status = row["object_name"].endswith("/status")
                    self.assertEqual(in_fault(one_by_one[FLAGS][0]), not is_status)
        decoded = self.client.tshark("-V")
        for text in ("Liters Per Second", "communication-failure", "fault = TRUE", "subscribeCOV = TRUE",
                     "who-Is = TRUE", "writeProperty = FALSE", "multi-state-input = TRUE", "no-segmentation"):
            self.assertIn(text, decoded)

    def test_the_list_of_200_areas(self) -> None:
        with self.site("".join(f'[[area]]\nname = "room {number}"\ncapacity = 9\n' for number in range(200))):
            with self.assertRaisesRegex(Refused, "Abort - Reason:4"):
                self.client.read(DEVICE, OBJECT_LIST)
            [length] = self.client.read(DEVICE, OBJECT_LIST, 0)
            listed = []
            for first in range(1, length + 1, 100):
                part = [{"id": OBJECT_LIST, "index": at} for at in range(first, min(first + 100, length + 1))]
                listed += [values_of(entry)[0] for entry in self.client.read_multiple(DEVICE, part)]
            rows = self.table("check", "--points")
            self.assertEqual(len({row["area"] for row in rows}), 200)
            expected = [DEVICE, *((TYPES[row["object_type"]], int(row["instance"])) for row in rows)]
            self.assertEqual(listed, list(map(identifier, expected)))
            self.assertEqual(self.client.read(expected[-1], NAME), [rows[-1]["object_name"]])

    def test_writes_and_garbage_only_move_counters(self) -> None:
        with self.site(LAB):
            zero = [{"type": 4, "value": 0}]
            with self.assertRaisesRegex(Refused, "Class:2 - Code:40"):
                self.client.call("writeProperty", self.client.device, identifier(PEOPLE), VALUE, zero, {})
            for garbage in ("00", "810a0009 0100 1008", "810a0fa0" + "00" * 3996):
                self.client.send(garbage)
            self.assertEqual(self.client.read(PEOPLE, VALUE), [40])
            for name, total in (("answered", 1), ("refused", 1), ("malformed", 3)):
                self.assertEqual(self.metric(f"bacnet_{name}_total"), total, name)

    def test_a_busy_port_is_reported_and_taken_once_it_is_free(self) -> None:
        other = self.enterContext(socket.socket(type=socket.SOCK_DGRAM))
        other.bind(("127.0.0.2", self.port))
        with self.site(LAB):
            self.assertRegex(self.problems(), r"cannot serve BACnet on 127\.0\.0\.2.*Stop the program")
            other.close()
            wait_until(lambda: not self.problems(), "the port")
            self.assertEqual(self.client.read(DEVICE, NAME), ["RateCount campus"])


class Restarts(SiteTest):
    def test_subscriptions_outlive_a_kill_and_a_stop(self) -> None:
        with self.site(LAB):
            self.client.subscribe(PEOPLE, confirmed=False)
            self.assertEqual(self.client.notification(confirmed=False), (40, True))
            wait_until(lambda: self.metric("bacnet_subscriptions_saved") == 1, "the file")
            self.service.kill()
        for capacity in (41, 42):
            with self.site(LAB.replace("capacity = 40", f"capacity = {capacity}")):
                self.assertEqual(self.client.notification(confirmed=False), (capacity, True))
                self.assertEqual(self.problems(), "")

        (self.folder / "state/bacnet-subscriptions").write_text("damaged")
        with self.site(LAB):
            self.assertIn("Let the controllers subscribe again", self.problems())
            self.assertEqual(self.metric("bacnet_subscriptions{"), 0)


class Notifications(SiteTest):
    def follow_a_class(self, plugin: bool, confirmed: bool) -> None:
        quick = LAB.replace('window = "5m"\nstep = "1m"', QUICK_AREA)
        with self.site(quick.replace(", on = ", ', off_after = "0s", on = '), plugin):
            self.client.subscribe(PEOPLE, confirmed)
            self.client.subscribe(FAN, not confirmed)
            self.assertEqual(self.client.notification(confirmed), (40, True))
            self.assertEqual(self.client.notification(not confirmed), (3, True))
            unread = self.client.unread_values
            with live_sensor(self.broker, "ratecount/campus/probes/ap", 0) as sensor:
                for sensor.people, level in (0, 1), (25, 3), (4, 2):
                    wait_until(lambda: any(abs(it - sensor.people) < 0.5 for it in unread(confirmed)[-1:]),
                               "the count")
                    wait_until(lambda: unread(not confirmed)[-1:] == [level], "the level")
                wait_until(lambda: self.client.read(PEOPLE, VALUE)[0] == 4, "the exact count")
        # The stop ends each series with the safe value.
        heard = list(iter(lambda: self.client.notification(confirmed), (40, True)))
        self.assertEqual({fault for _, fault in heard}, {False})
        levels = [value for value, _ in iter(lambda: self.client.notification(not confirmed), (3, True))]
        self.assertEqual([levels[0], *levels[-2:]], [1, 3, 2])

    def test_the_service_with_unconfirmed_notifications(self) -> None:
        self.follow_a_class(plugin=False, confirmed=False)

    def test_the_plugin_with_confirmed_notifications(self) -> None:
        self.follow_a_class(plugin=True, confirmed=True)
