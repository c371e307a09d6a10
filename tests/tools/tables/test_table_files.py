"""Gives the built program workbooks, captures in parts, typed settings, and files beyond the limits."""

import csv
import datetime
import gzip
import io
import resource
import struct
import subprocess
import tempfile
import unittest
import zipfile
from pathlib import Path
from typing import IO

import xlsxwriter

from servers import PATIENCE, PROGRAMS

START = datetime.datetime(2024, 3, 14, 12, 0)
EPOCH = int(START.replace(tzinfo=datetime.timezone.utc).timestamp())
COUNTS = [
    (START + datetime.timedelta(minutes=5 * step), people)
    for step, people in enumerate([6, 7, 5, 6, 8, 6, 6])
]
GIGABYTE = 1_000_000 * 1024


def capture(first_minute: int, last_minute: int, epoch: int = EPOCH) -> bytes:
    """Six devices that each probe every 30 seconds."""
    data = struct.pack("<IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, 65535, 105)
    for second in range(60 * first_minute, 60 * last_minute, 5):
        frame = (
            b"\x40\0\0\0"
            + b"\xff" * 6
            + bytes([0, 0, 0x5E, 0, 0x53, second // 5 % 6])
            + b"\xff" * 6
            + b"\0\0"
        )
        data += struct.pack("<IIII", epoch + second, 0, len(frame), len(frame)) + frame
    return data


class Files(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.write("room.pcap", capture(0, 31))

    def write(self, name: str, content: bytes | str) -> str:
        (self.folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return name

    def ratecount(self, *arguments: str, stdin: IO[bytes] | None = None) -> subprocess.CompletedProcess[str]:
        """Always within a gigabyte of address space."""
        return subprocess.run(
            [PROGRAMS / "ratecount", *arguments],
            cwd=self.folder,
            stdin=stdin,
            capture_output=True,
            text=True,
            errors="replace",
            timeout=3 * PATIENCE,
            check=False,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (GIGABYTE, GIGABYTE)),
        )

    def calibrate(self, head_counts: str, *options: str) -> subprocess.CompletedProcess[str]:
        return self.ratecount(
            "calibrate",
            "room.pcap",
            "--window",
            "3m",
            "--timezone",
            "UTC",
            "--head-counts",
            head_counts,
            *options,
        )

    def assert_refused(self, result: subprocess.CompletedProcess[str], *parts: str) -> None:
        self.assertEqual(result.returncode, 1, result.stderr)
        for part in parts:
            self.assertIn(part, result.stderr)

    def assert_reads_the_counts(self, head_counts: str, *options: str) -> None:
        plain = self.write("plain.csv", "".join(f"{time},{people}\n" for time, people in COUNTS))
        result = self.calibrate(head_counts, *options)
        self.assertIn(f"; {len(COUNTS)} of ", result.stderr)
        self.assertIn("ratio = ", result.stdout)
        self.assertEqual(result.stdout, self.calibrate(plain).stdout)

    def test_a_workbook_gives_what_its_csv_gives(self) -> None:
        for options in ({}, {"date_1904": True}, {"constant_memory": True}):
            with xlsxwriter.Workbook(self.folder / "counts.xlsx", options) as book:
                book.add_worksheet("Notes").write_row(0, 0, ["Counted at the door", 2024])
                sheet = book.add_worksheet("Tally")
                sheet.write(0, 0, "Head count, March")
                sheet.write_row(2, 1, ["Date", "Time", "Occupancy", "Count", "Note"])
                formats = [book.add_format({"num_format": code}) for code in (14, "h:mm AM/PM", "0%")]
                for row, (time, people) in enumerate(COUNTS, 3):
                    sheet.write_datetime(row, 1, time.date(), formats[0])
                    sheet.write_datetime(row, 2, time.time(), formats[1])
                    sheet.write_number(row, 3, people / 20, formats[2])
                    sheet.write_formula(row, 4, f"=D{row + 1}*20", None, people)
                sheet.write(9, 5, 'door "B",\nopen')
            self.assert_reads_the_counts("counts.xlsx")

    def test_padding_in_a_number_format_makes_no_date(self) -> None:
        with xlsxwriter.Workbook(self.folder / "padded.xlsx", {"default_date_format": "d.m.yy h:mm"}) as book:
            sheet = book.add_worksheet()
            for row, (time, people) in enumerate(COUNTS):
                sheet.write_datetime(row, 0, time)
                sheet.write_number(row, 1, people, book.add_format({"num_format": "#,##0\\ _D_M"}))
        self.assert_reads_the_counts("padded.xlsx")

    def test_tables_use_the_configured_zone(self) -> None:
        log = self.write("log.csv", "".join(f"{time},00:00:5e:00:53:01\n" for time, _ in COUNTS))
        for zone in ("europe/prague", "+01:00"):
            config = self.write("zone.toml", f'timezone = "{zone}"\n')
            configured = self.ratecount("count", log, "--config", config).stdout
            self.assertIn("2024-03-14T11:", configured)
            self.assertEqual(configured, self.ratecount("count", log, "--timezone", zone).stdout)
        overruled = self.ratecount("count", log, "--config", config, "--timezone", "UTC").stdout
        self.assertNotIn("2024-03-14T11:", overruled)

    def test_of_several_sheets_or_rooms_one_must_be_named(self) -> None:
        with xlsxwriter.Workbook(
            self.folder / "rooms.xlsx", {"default_date_format": "dd/mm/yy hh:mm"}
        ) as book:
            for name, factor in (("Hall", 10), ("Lab", 1)):
                sheet = book.add_worksheet(name)
                for row, (time, people) in enumerate(COUNTS):
                    sheet.write_row(row, 0, [time, factor * people])
        self.assert_refused(self.calibrate("rooms.xlsx"), '"Hall" and "Lab"', "sheet=")
        self.assert_reads_the_counts("rooms.xlsx", "--columns", "sheet=lab")
        rooms = self.write(
            "rooms.csv",
            "time,Room Name,people\n"
            + "".join(f"{time},lab,{people}\n{time},hall,{10 * people}\n" for time, people in COUNTS),
        )
        self.assert_refused(self.calibrate(rooms), "Room Name", "--area")
        self.assert_reads_the_counts(rooms, "--area", "lab")
        self.assert_refused(self.calibrate("plain.csv", "--area", "lab"), 'no area "lab"')

    def test_a_pause_between_files_is_a_gap_and_a_rotation_is_none(self) -> None:
        whole = self.ratecount("count", "--window", "3m", "room.pcap").stdout
        parts = [self.write("a.pcap", capture(0, 10)), self.write("b.pcap", capture(10, 31))]
        self.assertEqual(self.ratecount("count", "--window", "3m", *parts).stdout, whole)
        result = self.ratecount("count", "--window", "3m", self.write("b.pcap", capture(21, 31)), "a.pcap")
        rows = list(csv.DictReader(io.StringIO(result.stdout)))
        self.assertEqual(
            [row["time"][14:16] for row in rows], ["03", "06", "09", "12", "24", "27", "30", "33"]
        )
        for row in rows:
            self.assertGreater(float(row["devices"]), 4, row)
        self.assertIn("1 pause between files", result.stderr)

    def test_a_restarted_sniffer_is_not_told_to_sort(self) -> None:
        result = self.ratecount("count", self.write("boots.pcap", capture(0, 9, 20) + capture(0, 9, 20)[24:]))
        self.assertIn("clock was not set", result.stderr)
        self.assertNotIn("reordercap", result.stderr)

    def test_typed_settings(self) -> None:
        self.assertIn(
            "is empty", self.ratecount("count", "room.pcap", "--config", self.write("e", "# x\n")).stderr
        )
        self.assertIn("is empty", self.ratecount("count", "room.pcap", "--ignore-file", "e").stderr)
        self.assert_refused(self.ratecount("check", "--config", "e"), "is empty")
        pasted = self.write("pasted.toml", '[[area]]\r\u00a0name\u00a0= "lab" # a.b\u00a0[\rwindow = "5m"\r')
        self.assertIn(",lab,", self.ratecount("count", "room.pcap", "--config", pasted).stdout)
        for key in ("min_rssi", "signal_threshold"):
            wrong = self.write("wrong.toml", f'[[area]]\nname = "lab"\n{key} = -70\n')
            self.assert_refused(self.ratecount("count", "room.pcap", "--config", wrong), ":3", '"min_signal"')

    def test_settings_beyond_the_limits(self) -> None:
        for text in ("[" + "a." * 200_000 + "a]", '"a".' * 200_000 + "a = 1", "a = " + "[" * 200_000):
            self.assert_refused(
                self.ratecount("check", "--config", self.write("deep.toml", text)), ":1", "nested"
            )
        self.assert_refused(self.ratecount("check", "--config", "/dev/zero"), "limit of 16 MB")
        self.assert_refused(
            self.ratecount("count", "room.pcap", "--ignore-file", "/dev/zero"), "limit of 16 MB"
        )
        for key in ("calibration", "geofence"):
            config = self.write("zero.toml", f'[[area]]\nname = "lab"\n{key} = "/dev/zero"\n')
            self.assert_refused(
                self.ratecount("count", "room.pcap", "--config", config), key, "limit of 16 MB"
            )

    def test_tables_beyond_the_limits(self) -> None:
        line = self.write("line.gz", gzip.compress(b"x" * 1_000_000) * 1500)
        for name in (line, "/dev/zero"):
            self.assert_refused(self.ratecount("count", name), "limit of 1 MB")
            self.assert_refused(self.calibrate(name), "limit of 1 MB")
            self.assert_refused(self.ratecount("inspect", "--records", name), "limit of 200 MB")
        with subprocess.Popen(["yes", f"{START}Z,00:00:5e:00:53:01,-50"], stdout=subprocess.PIPE) as endless:
            self.assert_refused(
                self.ratecount("count", "-", stdin=endless.stdout), "limit of 20 million lines"
            )

    def test_workbooks_beyond_the_limits(self) -> None:
        for start, repeated, times, cause in (
            (b"<a>", b" " * 1_000_000, 250, "200 MB"),
            (b"", b"<a>", 99, "nested"),
            (b"<a b='", b"c" * 1_000_000, 3, "tag"),
            (b"<!DOCTYPE a [<!ENTITY b 'c'>]><a/>", b"", 0, "document type"),
        ):
            with zipfile.ZipFile(
                self.folder / "large.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1
            ) as archive:
                with archive.open("xl/workbook.xml", "w") as part:
                    part.writelines([start] + [repeated] * times)
            self.assert_refused(self.calibrate("large.xlsx"), cause)
