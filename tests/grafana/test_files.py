"""What can be checked without a database: the schema, and that the files refer to each other rightly."""

import itertools
import json
import re
import unittest

from jsonschema import Draft7Validator  # type: ignore

from provisioned import ALERTS, DASHBOARDS, DATASOURCE, Json
from servers import ROOT

SCHEMA = ROOT.parent / "shared/data/grafana/dashboard.jsonschema.json"
PANELS = [panel for dashboard in DASHBOARDS.values() for panel in dashboard["panels"]]


def cells(panel: Json) -> list[tuple[int, int]]:
    box = panel["gridPos"]
    return list(itertools.product(range(box["x"], box["x"] + box["w"]), range(box["y"], box["y"] + box["h"])))


def band_of(panel: Json) -> dict[str, str]:
    """For each series that is filled down to another, that other."""
    return {
        name: setting["value"]
        for override in panel["fieldConfig"]["overrides"]
        for setting in override["properties"]
        if setting["id"] == "custom.fillBelowTo"
        for name in override["matcher"]["options"]["names"]
    }


def names_in_options(panel: Json) -> set[str]:
    """The columns and tags that a panel's display depends on."""
    config = panel["fieldConfig"]
    names = {name for override in config["overrides"] for name in override["matcher"]["options"]["names"]}
    names |= {*band_of(panel).values(), panel["options"].get("xField")}
    names |= {key["displayName"] for key in panel["options"].get("sortBy", [])}
    names |= {panel["options"].get("reduceOptions", {}).get("fields", "").strip("/^$")}
    names |= set(re.findall(r"\$tag_(\w+)", panel["targets"][0].get("alias", "")))
    for step in panel.get("transformations", []):
        names |= set(step["options"].get("fields", {}))
    return names - {None, ""}


def names_in_result(panel: Json) -> set[str]:
    queries = [target["query"] for target in panel["targets"]]
    query = queries[0]
    names = {"Time", *re.findall(r'AS "([^"]+)"', " ".join(queries))}
    names |= set(re.findall(r'"(\w+)"', query.rpartition("GROUP BY")[2] if "GROUP BY" in query else ""))
    for step in panel.get("transformations", []):
        names = {step["options"].get("renameByName", {}).get(name, name) for name in names}
    return names


class Files(unittest.TestCase):
    @unittest.skipUnless(SCHEMA.exists(), "needs Grafana's schema in ../shared/data")
    def test_dashboards_match_grafanas_schema(self) -> None:
        schema = json.loads(SCHEMA.read_bytes())
        # The published schema says "object" where Grafana takes, and itself exports, any value.
        schema["definitions"]["DynamicConfigValue"]["properties"]["value"] = {}
        validator = Draft7Validator(schema)
        self.assertEqual(list(DASHBOARDS), ["area", "sensors", "site"])
        for dashboard in DASHBOARDS.values():
            validator.validate(dashboard)

    def test_ids_are_unique_and_panels_do_not_overlap(self) -> None:
        uids = [each["uid"] for each in [*DASHBOARDS.values(), *ALERTS.values()]]
        self.assertCountEqual(uids, set(uids))
        for dashboard in DASHBOARDS.values():
            ids = [panel["id"] for panel in dashboard["panels"]]
            self.assertCountEqual(ids, set(ids))
            used = [cell for panel in dashboard["panels"] for cell in cells(panel)]
            self.assertEqual(len(used), len(set(used)))
            self.assertLess(max(used)[0], 24)

    def test_references_lead_somewhere(self) -> None:
        dashboards = json.dumps(DASHBOARDS)
        sources = re.findall(r'"datasource": \{"type": "influxdb", "uid": "([^"]*)"', dashboards)
        self.assertEqual(sources, [DATASOURCE["uid"]] * dashboards.count('"datasource"'))
        self.assertEqual(set(re.findall(r"/d/([\w-]+)", dashboards)), {DASHBOARDS["area"]["uid"]})
        for rule in ALERTS.values():
            query, reduce, threshold = rule["data"]
            self.assertEqual(query["datasourceUid"], DATASOURCE["uid"])
            self.assertEqual(reduce["model"]["expression"], query["refId"])
            self.assertEqual(threshold["model"]["expression"], reduce["refId"])
            self.assertEqual(rule["condition"], threshold["refId"])

    def test_panels_style_only_what_their_query_returns(self) -> None:
        for panel in PANELS:
            self.assertLessEqual(names_in_options(panel), names_in_result(panel), panel["title"])

    def test_a_band_is_filled_once_between_its_bounds(self) -> None:
        banded = [panel for panel in PANELS if "Upper bound" in names_in_result(panel)]
        self.assertEqual(len(banded), 2)
        for panel in banded:
            self.assertEqual(band_of(panel), {"Upper bound": "Lower bound"})
            every_series = panel["fieldConfig"]["defaults"]["custom"]
            self.assertEqual((every_series.get("fillBelowTo"), every_series["fillOpacity"]), (None, 0))

    def test_names_are_listed_for_the_chosen_range(self) -> None:
        """Without a range, InfluxDB 3 lists only the names of the last day."""
        on_change_of_range = 2
        for dashboard in DASHBOARDS.values():
            for variable in dashboard["templating"]["list"]:
                if variable["type"] == "query":
                    self.assertIn("$timeFilter", variable["query"])
                    self.assertEqual(variable["refresh"], on_change_of_range)

    def test_no_line_is_drawn_across_missing_data(self) -> None:
        for panel in PANELS:
            if panel["type"] in ("timeseries", "state-timeline"):
                self.assertIn("fill(null)", panel["targets"][0]["query"], panel["title"])
                self.assertIs(panel["fieldConfig"]["defaults"]["custom"]["spanNulls"], False)
