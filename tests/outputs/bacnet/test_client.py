"""The real service and plugin, as a building's workstation sees them. Every socket is on 127.0.0.0/8."""

import contextlib
import socket
import subprocess

from bacnet_site import LAB, MORE, SiteTest
from live_sensor import QUICK_AREA, live_sensor
from servers import wait_until
from workstation import Refused, Workstation, identifier, in_fault, values_of

DEVICE, PEOPLE, FAN = (8, 1001), (0, 101), (13, 200)
ALL, OPTIONAL, REQUIRED = 8, 80, 105
IDENTIFIER, OBJECT_LIST, NAME, TYPE, VALUE, FLAGS, PROPERTY_LIST = 75, 76, 77, 79, 85, 111, 371
DESCRIPTION, UNITS, STATE_TEXT, INACTIVE_TEXT, ACTIVE_TEXT = 28, 117, 110, 46, 4
TYPES = {"analog-input": 0, "binary-input": 3, "multi-state-input": 13}


class WorkstationTest(SiteTest):
    def setUp(self) -> None:
        super().setUp()
        self.client = self.enterContext(contextlib.closing(Workstation(self.port)))

    def tearDown(self) -> None:
        self.assertTrue(self.client.datagrams)
        self.assertEqual(self.client.tshark("-Y", "!bvlc || _ws.malformed || _ws.expert"), "")


class Reading(WorkstationTest):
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

    def test_the_ede_files_describe_the_device(self) -> None:
        with self.site(LAB + MORE + '[[area]]\nname = "2; east"'):
            files = self.ede_files()
            self.assertEqual(files["EDE"][5], ["VERSION_OF_LAYOUT", "2.3"])
            headings, *rows = files["EDE"][7:]
            self.assertEqual(len({row[0] for row in rows}), len(rows))
            states = {row[0]: row[1:] for row in files["StateTexts"][2:]}
            objects = []
            for row in (dict(zip(headings, cells, strict=True)) for cells in rows):
                object_id = (int(row["object-type"]), int(row["object-instance"]))
                objects.append(identifier(object_id))
                answer = self.client.read_multiple(object_id, [{"id": ALL}])
                read = {entry["id"]: values_of(entry) for entry in answer}
                self.assertEqual((row["device obj.-instance"], [row["object-name"]]), ("1001", read[NAME]))
                self.assertEqual(row["unit-code"], str(read.get(UNITS, [""])[0]))
                texts = [text for at in (STATE_TEXT, INACTIVE_TEXT, ACTIVE_TEXT) for text in read.get(at, [])]
                self.assertEqual(states.get(row["state-text-reference"], []), texts)
                if object_id != DEVICE:
                    self.assertEqual([row["description"]], read[DESCRIPTION])
                    self.assertEqual([float(row["present-value-default"])], read[VALUE])
            self.assertEqual(objects, self.client.read(DEVICE, OBJECT_LIST))

        self.assertEqual(self.ede_files().keys(), {"EDE", "StateTexts", "ObjectTypes", "Units"})
        notes = self.folder / "ede/RateCount-1001_Units.csv"
        notes.write_text("my notes")
        self.assertRaises(subprocess.CalledProcessError, self.ede_files)
        self.assertEqual(notes.read_text(), "my notes")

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

    def test_the_broadcast_address_is_shared_with_another_stack(self) -> None:
        for option in (socket.SO_REUSEADDR, socket.SO_REUSEPORT):
            with socket.socket(type=socket.SOCK_DGRAM) as other:
                other.setsockopt(socket.SOL_SOCKET, option, 1)
                other.bind(("127.255.255.255", self.port))
                with self.site(LAB):
                    self.assertEqual(self.problems(), "")
                    self.client.call("whoIs")
                    self.assertEqual(self.client.next("iAm")["payload"]["deviceId"], 1001)

    def test_a_busy_port_is_reported_and_taken_once_it_is_free(self) -> None:
        other = self.enterContext(socket.socket(type=socket.SOCK_DGRAM))
        other.bind(("127.0.0.2", self.port))
        with self.site(LAB):
            self.assertRegex(self.problems(), r"cannot serve BACnet on 127\.0\.0\.2.*Stop the program")
            other.close()
            wait_until(lambda: not self.problems(), "the port")
            self.assertEqual(self.client.read(DEVICE, NAME), ["RateCount campus"])


class Restarts(WorkstationTest):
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


class Notifications(WorkstationTest):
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
