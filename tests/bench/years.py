"""What it costs to keep a site's past: on the disk, in a report, and in wear."""

import contextlib
import os
import re
import shutil
import statistics
import subprocess
import time
import urllib.request
from datetime import date, timedelta
from pathlib import Path

from campus import FAST_AREA, results
from rig import HELPER, RATECOUNT, SNIFFER, Command, Running, broker, finish, influxdb, site_config, started
from servers import free_port

REPORTED_AREAS = 200


def years(folder: Path) -> None:
    """The size of one area's year, and a report of that year for 200 areas while they are counted."""
    page, state = free_port(), folder / "state"
    for calibration in ("good", "none"):
        finish([HELPER, "year", site_config(folder, page, 1, None, 1), calibration])
        size = (state / "site.db").stat().st_size / 1e6
        print(f"  a year of one area whose calibration is {calibration}: {size:.1f} MB")
        shutil.rmtree(state)

    with broker(folder) as (port, _):
        config = site_config(folder, page, port, None, REPORTED_AREAS)
        finish([HELPER, "year", config, "none"])
        config.write_text(config.read_text() + FAST_AREA)
        with started(folder, "service", [RATECOUNT, "serve", "--config", config]) as service:
            service.wait_for("listening on")
            with started(folder, "sniffers", [HELPER, "sniffers", port, REPORTED_AREAS]):
                time.sleep(45)
                url = f"http://127.0.0.1:{page}/api/v1/usage.csv?from={date.today() - timedelta(days=367)}"
                seconds = []
                with results(port, state, 2) as arrivals:
                    for _ in range(15):
                        began = time.perf_counter()
                        with urllib.request.urlopen(url) as answer:
                            rows = answer.read().count(b"\n") - 1
                        seconds.append(time.perf_counter() - began)
    print(f"  a report of {rows:,} rows: {statistics.median(seconds):.2f} s, at most {max(seconds):.2f} s")
    print(f"  meanwhile {len(arrivals)} results, at most {max(it.delay for it in arrivals):.2f} s late")


def bytes_written(service: Running) -> int:
    counters = Path(f"/proc/{service.process.pid}/io").read_text()
    return int(re.findall(r"^write_bytes: (\d+)", counters, re.MULTILINE)[0])


def wear(folder: Path) -> None:
    """What the kernel writes for one simulated room with eight weeks behind it, from a quarter of an hour.

    RATECOUNT_OTHER may name the `ratecount` of another release, which then counts the same room alongside.
    """
    programs = [RATECOUNT, *map(Path, filter(None, [os.environ.get("RATECOUNT_OTHER")]))]
    finish([SNIFFER, "--create-key", folder / "key"])
    crowd: Command = [RATECOUNT, "simulate", "--pattern", "library", "--people", 12]
    began = int(time.time()) - 56 * 86400
    finish([*crowd, "--start", began, "--duration", "56d", "-o", folder / "past.pcap"])
    finish([*crowd, "--start", "now", "--duration", "1h", "-o", folder / "live.pcap"])
    with contextlib.ExitStack() as stack:
        influx = stack.enter_context(influxdb(folder))
        services, sniffers = [], []
        for number, program in enumerate(programs):
            own = folder / str(number)
            own.mkdir()
            port, _ = stack.enter_context(broker(own))
            serve: Command = [program, "serve", "--config", site_config(own, free_port(), port, influx)]
            services.append(stack.enter_context(started(own, "service", serve)))
            services[-1].wait_for("listening on")
            sniffer: Command = [SNIFFER, "--broker", f"tcp://127.0.0.1:{port}", "--site", "campus"]
            sniffer = [*sniffer, "--sensor", "s0", "--key-file", folder / "key", "--read"]
            finish([*sniffer, folder / "past.pcap"])
            sniffers.append((own, [*sniffer, folder / "live.pcap", "--speed", 1]))
        for own, command in sniffers:
            stack.enter_context(started(own, "sniffer", command))
        # By then a checkpoint has taken the replay out of the journal, and the first windows are over.
        time.sleep(420)
        subprocess.run(["sync"], check=True)
        before = [bytes_written(service) for service in services]
        time.sleep(900)
        for program, service, earlier in zip(programs, services, before):
            print(f"  {program}: {96 * (bytes_written(service) - earlier) / 1e6:.0f} MB a day")
