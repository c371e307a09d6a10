"""Runs every query of grafana/ on InfluxDB, and compares it with values worked out here.

Counts are worked out from `ratecount count`, and the sensors' health from its stored points.
"""

import contextlib
import itertools
import unittest
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from statistics import fmean
from typing import Any

from pipeline import CAFE, SENSOR, SITE, Pipeline, run
from provisioned import ALERTS, DASHBOARDS, Json, defaults, expand

# By series, column and time. The series is "" without GROUP BY, and the time None in a panel for "now".
Values = dict[tuple[str, str, int | None], Any]
Reducer = Callable[[list[Any]], Any]

INTERVAL = 600
AREAS = [CAFE, "Floor", "Lab"]
SENSORS = [SENSOR, "ap2", "live", "never heard"]
LOSSES = "late mistimed flood wrong_key unassigned lost_batches damaged missed overflow".split()


def last(values: list[Any]) -> Any:
    return values[-1]


def reduced(rows: Iterable[Json], by: str, seconds: int, reduce: Reducer, columns: dict[str, str]) -> Values:
    """Groups by a tag (none if "") and by intervals (none if 0). `columns` maps names to fields."""
    groups: dict[tuple[str, str, int | None], list[Any]] = defaultdict(list)
    for row, (column, field) in itertools.product(rows, columns.items()):
        if row.get(field) is not None:
            start = row["time"] // seconds * seconds if seconds else None
            groups[row.get(by, ""), column, start].append(row[field])
    return {key: value for key, values in groups.items() if (value := reduce(values)) is not None}


def site_panels(rows: list[Json]) -> dict[str, Values]:
    columns = {"People": "people", "At least": "people_low", "At most": "people_high", "Devices": "devices"}
    states = {"Grade": "grade", "Status": "status", "Calibration": "calibration"}
    cafe = [row for row in rows if row["area"] == CAFE]
    is_sound = cafe[-1]["grade"] == "sound"
    tile = {"People": "people"} if is_sound else {"At least": "people_low", "At most": "people_high"}
    return {
        "$area": reduced(cafe, "", 0, last, tile),
        "Use of capacity now": reduced(rows, "area", 0, last, {"last": "capacity_use_sure"}),
        "Areas now": reduced(rows, "area", 0, last, {**columns, **states}),
        "Missing parts now": {(area, "last", None): 0 for area in AREAS},
        "People": reduced(rows, "area", INTERVAL, fmean, {"mean": "people"}),
        "Occupied": reduced(rows, "area", INTERVAL, max, {"max": "occupied"}),
        "Use of capacity": reduced(rows, "area", INTERVAL, fmean, {"mean": "capacity_use"}),
    }


def area_panels(rows: list[Json], change: Json, head_count: Json) -> dict[str, Values]:
    def now(columns: dict[str, str]) -> Values:
        return reduced(rows, "", 0, last, columns)

    def mean(columns: dict[str, str]) -> Values:
        return reduced(rows, "", INTERVAL, fmean, columns)

    def ratio_bound(row: Json, sign: int) -> Any:
        return row["ratio"] * (1 + sign * row["ratio_error"])

    rows = [{**row, "high": ratio_bound(row, 1), "low": ratio_bound(row, -1)} for row in rows]
    change_columns = {"Trigger": "trigger", "Level": "level", "Measured": "people", "Reason": "reason"}
    return {
        "People now": now({"At least": "people_low", "People": "people", "At most": "people_high"}),
        "Use of capacity now": now({"Use of capacity": "capacity_use_sure"}),
        "Devices now": now({"Devices": "devices"}),
        "Ventilation now": now({"Ventilation": "ventilation"}),
        "Grade now": now({"Grade": "grade"}),
        "Calibration now": now({"Calibration": "calibration"}),
        "People": mean({"Upper bound": "people_high", "People": "people", "Lower bound": "people_low"})
        | reduced([head_count], "", 1, last, {"Head count": "people"}),
        "Status": reduced(rows, "", INTERVAL, last, {"Status": "status"}),
        "Devices": mean({"Devices": "devices"}),
        "Busy hours": reduced(rows, "", 3600, fmean, {"People": "people"}),
        "Probing interval": mean({"Interval": "interval"}),
        "Devices per person": mean({"Upper bound": "high", "Ratio": "ratio", "Lower bound": "low"}),
        "Trigger changes": reduced([change], "", 1, last, change_columns),
    }


def sensor_panels(rows: list[Json]) -> dict[str, Values]:
    def rate(field: str) -> Values:
        return {
            (sensor, "mean", new["time"]): (
                60 * (new[field] - old[field]) / (new["time"] - old["time"])
            )
            for sensor in SENSORS
            for old, new in itertools.pairwise(row for row in rows if row["sensor"] == sensor)
        }

    def rise(totals: list[int]) -> int | None:
        return totals[-1] - totals[0] if len(totals) > 1 else None

    working = list(reduced(rows, "sensor", 0, last, {"": "state"}).values()).count("ok")
    columns = {"State": "state", "Silent for": "silent_for", "Clock skew": "skew"}
    losses = {field.replace("_", " ").capitalize(): field for field in LOSSES}
    return {
        "Working now": {("", "Working", None): working},
        "In trouble now": {("", "In trouble", None): len(SENSORS) - working},
        "Sensors now": reduced(rows, "sensor", 0, last, columns),
        "State": reduced(rows, "sensor", 1, last, {"last": "state"}),
        "Records a minute": rate("records"),
        "Frames a minute": rate("frames"),
        "Silent for": reduced(rows, "sensor", 1, max, {"max": "silent_for"}),
        "Clock skew": reduced(rows, "sensor", 1, last, {"last": "skew"}),
        "Left out": reduced(rows, "sensor", 0, rise, losses),
    }


def shows_now(panel: Json) -> bool:
    return bool(panel["title"].endswith(" now") or "repeat" in panel)


class Queries(unittest.TestCase):
    site: Pipeline

    @classmethod
    def setUpClass(cls) -> None:
        with contextlib.ExitStack() as stack:
            cls.site = Pipeline(stack)
            cls.addClassCleanup(stack.pop_all().close)

    def values(self, name: str, panel: Json, start: int, now: int, interval: int) -> Values:
        """What a panel gets at the time `now`."""
        dashboard = DASHBOARDS[name]
        areas = AREAS if name == "site" and "repeat" not in panel else [CAFE]
        chosen = {"site": [SITE], "area": areas, "sensor": SENSORS}
        variables = {each["name"]: chosen.get(each["name"], []) for each in dashboard["templating"]["list"]}
        variables |= {**defaults(dashboard), "__interval": [f"{interval}s"]}
        queries = [expand(target["query"], start, now, variables) for target in panel["targets"]]
        timeless = shows_now(panel) or panel["title"] == "Left out"
        return {
            ("".join(series.get("tags", {}).values()), column, None if timeless else row[0]): value
            for query in queries
            for series in self.site.query(query.replace("now()", f"{now}s"))
            for row in series["values"]
            for column, value in zip(series["columns"][1:], row[1:])
            if value is not None
        }

    def check(self, name: str, expected: dict[str, Values], start: int, now: int, interval: int) -> None:
        panels = DASHBOARDS[name]["panels"]
        self.assertCountEqual([panel["title"] for panel in panels], expected)
        for panel in panels:
            with self.subTest(panel["title"]):
                got, wanted = self.values(name, panel, start, now, interval), expected[panel["title"]]
                self.assertTrue(wanted)
                self.assertCountEqual(got, wanted)
                for key, value in wanted.items():
                    if isinstance(value, str):
                        self.assertEqual(got[key], value, key)
                    else:
                        self.assertAlmostEqual(got[key], value, delta=0.001, msg=key)

    def test_site_dashboard(self) -> None:
        self.check("site", site_panels(self.site.counted), self.site.start, self.site.end + 60, INTERVAL)

    def test_area_dashboard(self) -> None:
        rows = [row for row in self.site.counted if row["area"] == CAFE]
        panels = area_panels(rows, self.site.trigger_change, self.site.head_count)
        self.check("area", panels, self.site.start, self.site.end + 60, INTERVAL)

    def test_sensor_dashboard(self) -> None:
        rows = self.site.health()
        printed = run("ratecount-sniffer", "--read", self.site.captures["ap2"], "--print")
        latest = {row["sensor"]: row for row in rows}
        self.assertEqual(latest["ap2"]["records"], len(printed.splitlines()))
        self.assertGreater(latest[SENSOR]["late"], 0)
        self.check("sensors", sensor_panels(rows), rows[0]["time"], rows[-1]["time"], 1)

    @contextlib.contextmanager
    def extra_points(self, points: list[str]) -> Iterator[None]:
        """Stores points of the site "Gap" for the length of a block."""
        self.site.post("/write?db=ratecount&precision=s", "\n".join(points))
        try:
            yield
        finally:
            self.site.query("DROP SERIES WHERE \"site\" = 'Gap'")

    def by_minute(self, dashboard: str, title: str, start: int, minutes: int) -> list[float | None]:
        variables = {"site": ["Gap"], "area": ["a"], "sensor": ["s"], "__interval": ["1m"]}
        (panel,) = (panel for panel in DASHBOARDS[dashboard]["panels"] if panel["title"] == title)
        query = expand(panel["targets"][0]["query"], start, start + 60 * minutes, variables)
        return [row["mean"] for row in self.site.rows(query)]

    def test_an_outage_is_a_gap_in_the_rates(self) -> None:
        """Grafana breaks a line only at a null, which InfluxQL's derivatives leave out."""
        start = self.site.start - 30 * 86400
        totals = {minute: 10 * minute for minute in (0, 1, 2, 6, 7)}
        points = [
            f"sensor_health,site=Gap,sensor=s records={total}i,frames={total}i {start + 60 * minute}"
            for minute, total in totals.items()
        ]
        with self.extra_points(points):
            for title in ("Records a minute", "Frames a minute"):
                rates = self.by_minute("sensors", title, start, 7)
                self.assertEqual(rates, [None, 10, 10, None, None, None, 10, 10], title)

    def test_a_lower_bound_is_a_gap_and_points_of_older_versions_are_drawn(self) -> None:
        start = self.site.start - 30 * 86400
        fields = [
            'group=1i,status="ok"',
            'group=0i,status="degraded",lower_bound=1i',
            'group=1i,status="degraded",lower_bound=0i',
            'group=1i,status="degraded",lower_bound=1i',
        ]
        points = [
            f"occupancy,site=Gap,area=a people=5,capacity_use=5,{more} {start + 60 * minute}"
            for minute, more in enumerate(fields)
        ]
        with self.extra_points(points):
            for title in ("People", "Use of capacity"):
                self.assertEqual(self.by_minute("site", title, start, 3), [5, None, 5, None], title)

    def test_a_doubtful_count_is_shown_as_its_range_and_raises_no_alert(self) -> None:
        now = self.site.start - 30 * 86400
        numbers = "people=27,people_low=8,people_high=61,capacity_use=135"
        points = [
            f'occupancy,site=Gap,area=a {numbers},capacity_use_sure=135,grade="sound" {now - 200}',
            f'occupancy,site=Gap,area=a {numbers},capacity_use_sure=40,grade="doubtful" {now - 20}',
        ]
        variables = {**defaults(DASHBOARDS["site"]), "site": ["Gap"], "area": ["a"]}
        with self.extra_points(points):
            targets = DASHBOARDS["site"]["panels"][0]["targets"]
            queries = [expand(it["query"], 0, now, variables).replace("now()", f"{now}s") for it in targets]
            (tile,) = (row for query in queries for row in self.site.rows(query))
            self.assertEqual((tile["At least"], tile["At most"], tile.get("People")), (8, 61, None))
            self.assertEqual(self.breaches("Over capacity", now - 100), {("a", "Gap")})
            self.assertEqual(self.breaches("Over capacity", now), set())

    def test_nothing_stale_is_shown_as_current(self) -> None:
        later = self.site.health()[-1]["time"] + 11 * 60
        panels = [(name, panel) for name, each in DASHBOARDS.items() for panel in each["panels"]]
        for name, panel in panels:
            with self.subTest(panel["title"]):
                # A panel for "now" must stay empty even though the chosen range has data.
                start = self.site.start if shows_now(panel) else later - 60
                self.assertEqual(self.values(name, panel, start, later, 60), {})

    def test_variables_list_the_names(self) -> None:
        span = self.site.start, self.site.health()[-1]["time"]
        choices = {
            (name, each["name"]): [
                row["value"] for row in self.site.rows(expand(each["query"], *span, {"site": [SITE]}))
            ]
            for name, dashboard in DASHBOARDS.items()
            for each in dashboard["templating"]["list"]
            if each["type"] == "query"
        }
        expected = {("sensors", "site"): [SITE], ("sensors", "sensor"): SENSORS}
        for name in ("site", "area"):
            expected |= {(name, "site"): [SITE, "Other"], (name, "area"): AREAS}
        self.assertEqual(choices, expected)

    def breaches(self, title: str, now: int) -> set[tuple[str, ...]]:
        """The labels of the series that meet a rule's condition, by the order of their names."""
        query, reduce, threshold = ALERTS[title]["data"]
        self.assertEqual(reduce["model"]["reducer"], "last")
        evaluator = threshold["model"]["conditions"][0]["evaluator"]
        sign = {"gt": 1, "lt": -1}[evaluator["type"]]
        text = expand(query["model"]["query"], now - query["relativeTimeRange"]["from"], now, {})
        return {
            tuple(value for _, value in sorted(series["tags"].items()))
            for series in self.site.query(text)
            if sign * (series["values"][-1][1] - evaluator["params"][0]) > 0
        }

    def test_alerts_fire_for_what_is_wrong_and_for_nothing_else(self) -> None:
        self.assertCountEqual(ALERTS, ["Over capacity", "Sensor silent", "RateCount silent"])
        now = self.site.health()[-1]["time"]
        self.assertEqual(self.breaches("Over capacity", now), {(CAFE, SITE)})
        silent = {(name, SITE) for name in SENSORS if name != "live"}
        self.assertEqual(self.breaches("Sensor silent", now), silent)
        self.assertEqual(self.breaches("RateCount silent", now), set())
        self.assertEqual(self.breaches("Over capacity", now + 660), set())
        self.assertEqual(self.breaches("RateCount silent", now + 660), {(SITE,)})
