"""A simulated live sensor, whose crowd an area with QUICK_AREA's keys counts within seconds."""

import contextlib
import json
import subprocess
import threading
import time
from collections.abc import Iterator

QUICK_AREA = """window = "2s"
step = "1s"
burst_span = "100ms"
clock_tolerance = "0s"
ratio = 1"""
PROBES_A_SECOND = 4


class LiveSensor:
    def __init__(self, people: int) -> None:
        self.people = people
        self.ended = threading.Event()

    def report(self, publisher: subprocess.Popen[str]) -> None:
        assert publisher.stdin
        first = last = int(time.time() * PROBES_A_SECOND)
        while not self.ended.wait(1 / PROBES_A_SECOND):
            sent = time.time()
            now = int(sent * PROBES_A_SECOND)
            records = [
                {"t": probe / PROBES_A_SECOND, "id": f"{device + 1:016x}", "rssi": -50}
                for probe in range(last, now)
                for device in range(self.people)
            ]
            span = {"since": first / PROBES_A_SECOND, "until": now / PROBES_A_SECOND}
            batch = json.dumps({"v": 1, "sent": sent, **span, "records": records})
            print(batch, file=publisher.stdin, flush=True)
            last = now


@contextlib.contextmanager
def live_sensor(broker_port: int, topic: str, people: int, *options: str) -> Iterator[LiveSensor]:
    """Reports for the length of a block. Set `people` to change its crowd. Options go to mosquitto_pub."""
    command = ["mosquitto_pub", "-h", "127.0.0.1", "-p", str(broker_port), "-q", "1", "-t", topic, "-l"]
    sensor = LiveSensor(people)
    with subprocess.Popen([*command, *options], stdin=subprocess.PIPE, text=True) as publisher:
        thread = threading.Thread(target=sensor.report, args=[publisher])
        thread.start()
        try:
            yield sensor
        finally:
            sensor.ended.set()
            thread.join()
            publisher.terminate()
