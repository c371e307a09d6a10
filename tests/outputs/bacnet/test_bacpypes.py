"""The real service as BACpypes3 sees it, which decodes each property by the type that the standard gives it.

bacpypes.sh installs the library and runs this. Every socket is on 127.0.0.0/8.
"""

import asyncio
import contextlib
import re
import unittest
from typing import Any

from bacnet_site import LAB, MORE, SiteTest
from bacpypes3.apdu import AbortPDU, ErrorRejectAbortNack, ReinitializeDeviceRequest
from bacpypes3.basetypes import EngineeringUnits, ErrorType, ObjectTypesSupported, ServicesSupported
from bacpypes3.ipv4.app import NormalApplication
from bacpypes3.local.device import DeviceObject
from bacpypes3.pdu import IPv4Address
from bacpypes3.primitivedata import ObjectIdentifier, ObjectType
from live_sensor import QUICK_AREA, live_sensor
from servers import PATIENCE, ROOT, free_port

DEVICE = ObjectIdentifier("device,1001")
PEOPLE = ObjectIdentifier("analog-input,101")
OCCUPIED = ObjectIdentifier("binary-input,106")
FAN = ObjectIdentifier("multi-state-input,200")
PICS = (ROOT / "docs/bacnet.md").read_text()


def plain(name: object) -> str:
    """The manual and the library spell the standard's names differently."""
    return re.sub("[^a-z]", "", str(name).lower())


def pics_rows(heading: str) -> list[list[str]]:
    section = PICS.split(f"## {heading}\n")[1].split("\n#")[0]
    return [line.split("|")[1:-1] for line in section.splitlines() if line.startswith("| ")][1:]


def set_bits(value: Any, kind: Any) -> set[str]:
    return {plain(name) for name, bit in kind._bitstring_names.items() if bit < len(value) and value[bit]}


class SecondClient(SiteTest, unittest.IsolatedAsyncioTestCase):
    async def asyncSetUp(self) -> None:
        asyncio.get_running_loop().set_debug(False)
        self.device = IPv4Address(f"127.0.0.2:{self.port}")
        # BACpypes3 takes every loopback address with its own port for itself, so that must differ.
        self.client_port = free_port()
        self.app = self.workstation(self.client_port)

    def workstation(self, port: int) -> Any:
        device = DeviceObject(objectIdentifier="device,7", objectName="workstation")
        app = NormalApplication(device, IPv4Address(f"127.0.0.3/8:{port}"))
        self.addCleanup(app.close)
        return app

    async def read(self, object_id: Any, name: Any, index: int | None = None) -> Any:
        return await self.app.read_property(self.device, object_id, name, index)

    async def read_selection(self, object_id: Any, selection: str) -> dict[str, Any]:
        answers = await self.app.read_property_multiple(self.device, [object_id, [selection]])
        for _, name, _, value in answers:
            self.assertNotIsInstance(value, ErrorType, name)
            self.assertIsNotNone(value, name)
        return {str(name): value for _, name, _, value in answers}

    async def refusal(self, request: Any) -> str:
        with self.assertRaises(ErrorRejectAbortNack) as caught:
            await request
        return str(caught.exception)

    async def notification(self, subscription: Any) -> tuple[float, bool]:
        """The next one's value, and whether it is in fault."""
        async with asyncio.timeout(PATIENCE):
            (_, value), (_, flags) = await subscription.get_value(), await subscription.get_value()
        return getattr(value, "value", value), bool(flags["fault"])

    async def test_discovery_by_broadcast(self) -> None:
        neighbour = self.workstation(self.port)  # It shares the device's broadcast address.
        with self.site(LAB + MORE):
            [found] = await neighbour.who_is(1001, 1001, timeout=PATIENCE)
            self.assertEqual((found.pduSource, found.iAmDeviceIdentifier), (self.device, DEVICE))
            self.assertEqual((found.maxAPDULengthAccepted, str(found.segmentationSupported), found.vendorID),
                             (1476, "no-segmentation", 555))
            name = 'Hörsaal "B", 2/people'
            [owner] = await neighbour.who_has(1001, 1001, object_name=name, timeout=PATIENCE)
            self.assertEqual(await self.read(owner.objectIdentifier, "object-name"), name)

    async def test_every_property_has_its_standard_type(self) -> None:
        with self.site(LAB + MORE):
            objects = await self.read(DEVICE, "object-list")
            self.assertEqual(len(objects), 1 + len(self.table("check", "--points")))
            for object_id in objects:
                together = await self.read_selection(object_id, "all")
                listed = map(str, await self.read(object_id, "property-list"))
                self.assertCountEqual(together, ["object-identifier", "object-name", "object-type", *listed])
                for name, value in together.items():
                    self.assertEqual(await self.read(object_id, name), value)
            self.assertEqual(str(await self.read(PEOPLE, "reliability")), "communication-failure")
            self.assertEqual(await self.read(FAN, "state-text"), ["off", "low", "high"])

    async def test_the_pics_describes_the_device(self) -> None:
        with self.site(LAB):
            device = await self.read_selection(DEVICE, "all")
            self.assertIn(f"| {device['protocol-version']} and {device['protocol-revision']} |", PICS)
            self.assertEqual(set_bits(device["protocol-services-supported"], ServicesSupported),
                             {plain(row[2]) for row in pics_rows("Interoperability building blocks")})
            types = {plain(row[0]): row for row in pics_rows("Standard object types")}
            self.assertEqual(set_bits(device["protocol-object-types-supported"], ObjectTypesSupported),
                             set(types))
            for object_id in (DEVICE, PEOPLE, OCCUPIED, FAN):
                _, optional, subscriptions = types[plain(object_id[0])]
                self.assertCountEqual(map(plain, await self.read_selection(object_id, "optional")),
                                      map(plain, optional.split(",")))
                accepted = "no"
                with contextlib.suppress(ErrorRejectAbortNack):
                    async with self.app.change_of_value(self.device, object_id, lifetime=60):
                        accepted = "yes"
                self.assertEqual(accepted, subscriptions.strip())

    async def test_the_ede_files_use_the_standards_codes(self) -> None:
        with self.site(LAB):
            files = self.ede_files()
        for kind, codes, count in ("ObjectTypes", ObjectType, 4), ("Units", EngineeringUnits, 3):
            self.assertEqual(len(files[kind][2:]), count)
            for code, text in files[kind][2:]:
                self.assertEqual(plain(codes(int(code))), plain(text))

    async def test_refusals_name_their_cause(self) -> None:
        with self.site(LAB):
            restart = ReinitializeDeviceRequest(reinitializedStateOfDevice="coldstart")
            restart.pduDestination = self.device
            for cause, request in {
                "object: unknown-object": self.read("analog-input,1", "present-value"),
                "property: unknown-property": self.read(PEOPLE, "high-limit"),
                "property: invalid-array-index": self.read(FAN, "state-text", 4),
                "property: property-is-not-an-array": self.read(PEOPLE, "present-value", 1),
                "write-access-denied": self.app.write_property(self.device, PEOPLE, "present-value", 0),
            }.items():
                self.assertIn(cause, await self.refusal(request))
            self.assertIn("unrecognized-service", await self.refusal(self.app.request(restart)))

    async def test_a_long_list_is_read_by_index(self) -> None:
        with self.site("".join(f'[[area]]\nname = "room {number}"\n' for number in range(60))):
            with self.assertRaisesRegex(AbortPDU, "segmentation-not-supported"):
                await self.read(DEVICE, "object-list")
            rows = self.table("check", "--points")
            length = await self.read(DEVICE, "object-list", 0)
            self.assertEqual(length, 1 + len(rows))
            last = await self.read(DEVICE, "object-list", length)
            self.assertEqual(await self.read(last, "object-name"), rows[-1]["object_name"])

    async def test_subscribers_follow_a_crowd_and_are_listed(self) -> None:
        with self.site(LAB.replace('window = "5m"\nstep = "1m"', QUICK_AREA)):
            async with (self.app.change_of_value(self.device, PEOPLE, 1, True, 600) as people,
                        self.app.change_of_value(self.device, FAN, 2, False, 0) as fan):
                self.assertEqual(await self.notification(people), (40, True))
                self.assertEqual(await self.notification(fan), (3, True))
                listed = {entry.monitoredPropertyReference.objectIdentifier: entry
                          for entry in await self.read(DEVICE, "active-cov-subscriptions")}
                self.assertEqual({name: (entry.recipient.processIdentifier, entry.issueConfirmedNotifications,
                                         entry.timeRemaining > 0) for name, entry in listed.items()},
                                 {PEOPLE: (1, True, True), FAN: (2, False, False)})
                self.assertEqual(listed[FAN].recipient.recipient.address.macAddress,
                                 IPv4Address(f"127.0.0.3:{self.client_port}").addrAddr)
                with live_sensor(self.broker, "ratecount/campus/probes/ap", 25):
                    while abs((count := await self.notification(people))[0] - 25) > 0.5:
                        pass
                    self.assertFalse(count[1])
                    while await self.notification(fan) != (3, False):
                        pass
            self.assertEqual(await self.read(DEVICE, "active-cov-subscriptions"), [])
