"""The plugin in a broker that nothing else wakes. The argument is the program of Mosquitto 2.1."""

import json
import subprocess
import sys
import tempfile
import unittest
from datetime import UTC, datetime, timedelta
from pathlib import Path

from servers import PATIENCE, PROGRAMS, free_port, running, wait_for_port

MOSQUITTO = sys.argv[1]


class QuietBroker(unittest.TestCase):
    def test_it_is_not_version_2_0(self) -> None:
        banner = subprocess.run([MOSQUITTO, "-h"], capture_output=True, text=True).stdout
        self.assertRegex(banner, r"mosquitto version 2\.[1-9]")

    def test_a_result_needs_no_further_message_to_go_out(self) -> None:
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        port = free_port()
        broker = ["-h", "127.0.0.1", "-p", str(port)]
        (folder / "site.toml").write_text(
            'site = "lab"\nhttp.enabled = false\n[[area]]\nname = "room"\nwindow = "1m"\nstep = "1m"')
        (folder / "mosquitto.conf").write_text(
            f"user root\nlistener {port} 127.0.0.1\nallow_anonymous true\nsys_interval 0\n"
            f"plugin {PROGRAMS.parent}/lib/ratecount_mosquitto.so\nplugin_opt_config {folder}/site.toml\n")
        with running([MOSQUITTO, "-c", folder / "mosquitto.conf"]):
            wait_for_port(port)
            # It sends neither acknowledgements nor pings, which would wake the broker.
            listener = self.enterContext(subprocess.Popen(
                ["mosquitto_sub", *broker, "-k", "3600", "-W", str(PATIENCE),
                 "-t", "ratecount/lab/occupancy/room", "-t", "ratecount/lab/service"],
                stdout=subprocess.PIPE))
            self.addCleanup(listener.terminate)
            lines = iter(listener.stdout or [])
            self.assertEqual(next(lines), b"online\n")  # So it has subscribed.
            results = map(json.loads, lines)
            # A broker that forgets a tick sleeps for five seconds, so it would outlast the listener.
            for minute in range(PATIENCE):
                start = datetime(2025, 1, 6, tzinfo=UTC) + timedelta(minutes=minute)
                record = {"t": start.timestamp() + 30, "id": "5f1c0b7e9a3d2c48", "rssi": -43}
                batch = json.dumps({"v": 1, "replay": True, "end": True, "records": [record]})
                subprocess.run(["mosquitto_pub", *broker, "-t", "ratecount/lab/probes/ap", "-m", batch],
                               check=True)
                ends = (datetime.fromisoformat(result["time"]) for result in results)
                self.assertIn(start + timedelta(minutes=1), ends)


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1], verbosity=2)
