"""A BACnet workstation on loopback, made of two independent decoders: @bacnet-js/client and tshark."""

import json
import os
import queue
import struct
import subprocess
import threading
from collections import defaultdict
from pathlib import Path
from typing import Any

from servers import PATIENCE, ROOT, free_port

LIBRARY = "@bacnet-js/client@3.3.2"
NOTIFICATIONS = {True: "covNotify", False: "covNotifyUnconfirmed"}
ObjectId = tuple[int, int]


class Refused(Exception):
    """The device has answered with an error, a rejection or an abort."""


def identifier(object_id: ObjectId) -> dict[str, int]:
    return {"type": object_id[0], "instance": object_id[1]}


def values_of(entry: dict[str, Any]) -> list[Any]:
    return [item["value"] for item in entry["value"]]


class Workstation:
    def __init__(self, device_port: int) -> None:
        modules = subprocess.check_output([ROOT / "tests/support/npm_install.sh", LIBRARY], text=True).strip()
        port = free_port()
        self.address = f"127.0.0.3:{port}"
        self.device = {"address": f"127.0.0.2:{device_port}"}
        self.datagrams: list[bytes] = []
        self._events: defaultdict[str, queue.Queue[Any]] = defaultdict(queue.Queue)
        self._lock = threading.Lock()
        self._node = subprocess.Popen(
            ["node", Path(__file__).with_name("client.js"), "127.0.0.3", str(port),
             f"127.255.255.255:{device_port}"],
            env={**os.environ, "NODE_PATH": modules}, stdin=subprocess.PIPE, stdout=subprocess.PIPE,
            text=True)
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()
        self.next("listening")

    def close(self) -> None:
        assert self._node.stdin and self._node.stdout
        self._node.stdin.close()
        self._node.wait(PATIENCE)
        self._reader.join()
        self._node.stdout.close()

    def _queue(self, kind: str) -> queue.Queue[Any]:
        with self._lock:
            return self._events[kind]

    def _read(self) -> None:
        for line in self._node.stdout or []:
            kind, content = json.loads(line)
            if kind == "datagram":
                self.datagrams.append(bytes.fromhex(content))
            elif kind in ("result", "error"):
                self._queue("answer").put((kind, content))
            else:
                self._queue(kind).put(content)

    def next(self, event: str) -> Any:
        return self._queue(event).get(timeout=PATIENCE)

    def call(self, method: str, *arguments: Any) -> Any:
        print(json.dumps([method, *arguments]), file=self._node.stdin, flush=True)
        kind, content = self.next("answer")
        if kind == "error":
            raise Refused(content)
        return content

    def send(self, datagram: str) -> None:
        self.call("sendDatagram", self.device["address"], datagram.replace(" ", ""))

    def read(self, object_id: ObjectId, property_id: int, index: int | None = None) -> list[Any]:
        options = {} if index is None else {"arrayIndex": index}
        answer = self.call("readProperty", self.device, identifier(object_id), property_id, options)
        return [item["value"] for item in answer["values"]]

    def read_multiple(self, object_id: ObjectId, references: list[dict[str, int]]) -> list[dict[str, Any]]:
        request = [{"objectId": identifier(object_id), "properties": references}]
        return list(self.call("readPropertyMultiple", self.device, request)["values"][0]["values"])

    def subscribe(self, object_id: ObjectId, confirmed: bool) -> None:
        self.call("subscribeCov", self.device, identifier(object_id), 7, False, confirmed, 600)

    def notification(self, confirmed: bool) -> tuple[float, bool]:
        """The next one's value, and whether it is in fault."""
        return notified(self.next(NOTIFICATIONS[confirmed]))

    def unread_values(self, confirmed: bool) -> list[float]:
        """Of the notifications that have arrived. It leaves them for `notification`."""
        return [notified(each)[0] for each in list(self._queue(NOTIFICATIONS[confirmed]).queue)]

    def tshark(self, *options: str) -> str:
        """What tshark makes of all that the device has sent here."""
        raw_ipv4 = 228
        capture = struct.pack("<IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, 65535, raw_ipv4)
        for datagram in list(self.datagrams):
            size = 28 + len(datagram)
            capture += struct.pack("<IIII", 0, 0, size, size)
            capture += struct.pack(">BxH4xBB2xII", 0x45, size, 64, 17, 0x7F000002, 0x7F000003)
            capture += struct.pack(">HHH2x", 47808, 47808, size - 20) + datagram
        command = ["tshark", "-n", "-r", "-", *options]
        return subprocess.run(command, input=capture, capture_output=True, check=True).stdout.decode()


def notified(notification: dict[str, Any]) -> tuple[float, bool]:
    value, flags = notification["payload"]["values"]
    return values_of(value)[0], in_fault(values_of(flags)[0])


def in_fault(status_flags: dict[str, Any]) -> bool:
    return bool(status_flags["value"] == [0b0010])
