"""Holds the OpenAPI description against the real service, so that nothing is left out or invented."""

import re
import subprocess
import unittest
from collections.abc import Iterator
from typing import Any

from jsonschema import Draft202012Validator  # type: ignore

from live_sensor import live_sensor
from servers import ROOT, wait_until
from small_site import Site, small_site

Json = Any
METHODS = {"GET", "POST", "PUT", "PATCH", "DELETE"}


def every_object(value: Json) -> Iterator[Json]:
    if isinstance(value, dict):
        yield value
        value = list(value.values())
    for item in value if isinstance(value, list) else []:
        yield from every_object(item)


class Description(unittest.TestCase):
    site: Site
    document: Json

    @classmethod
    def setUpClass(cls) -> None:
        cls.site = cls.enterClassContext(small_site())
        cls.document = cls.site.get("openapi.json")

    def setUp(self) -> None:
        self.seen_fields: set[int] = set()
        self.succeeded: set[str] = set()

    def resolved(self, part: Json) -> Json:
        if "$ref" not in part:
            return part
        _, section, kind, name = part["$ref"].split("/")
        return self.document[section][kind][name]

    def parts_of(self, schema: Json) -> Iterator[Json]:
        schema = self.resolved(schema)
        yield schema
        for part in schema.get("allOf", []) + schema.get("anyOf", []):
            yield from self.parts_of(part)

    def note_fields(self, schema: Json, value: Json, where: str) -> None:
        """Fails on a field that the schema does not name. The schemas themselves allow later additions."""
        parts = list(self.parts_of(schema))
        if isinstance(value, list):
            for item in value:
                self.note_fields(next(part["items"] for part in parts if "items" in part), item, where)
        elif isinstance(value, dict):
            fields = {name: field for part in parts for name, field in part.get("properties", {}).items()}
            for name, item in value.items():
                self.assertIn(name, list(fields), f"{where} has a field that is not described")
                self.seen_fields.add(id(fields[name]))
                self.note_fields(fields[name], item, f"{where}.{name}")

    def operations(self) -> Iterator[tuple[str, str, Json]]:
        for path, methods in self.document["paths"].items():
            for method, operation in methods.items():
                yield method.upper(), path.replace("{id}", "0"), operation

    def check(self, method: str, target: str, status: int, **request: Any) -> Json:
        reply = self.site.ask(method, target, **request)
        self.assertEqual(reply.status, status, f"{method} {target}: {reply.body!r}")
        path = re.sub(r"/\d+$", "/{id}", target.split("?")[0])
        operation = self.document["paths"][path][method.lower()]
        content = self.resolved(operation["responses"][str(status)])["content"]
        schema = content[reply.headers.get_content_type()]["schema"]
        if status < 300:
            self.succeeded.add(operation["operationId"])
        if reply.headers.get_content_type() != "application/json" or path.endswith("openapi.json"):
            return None
        Draft202012Validator({"components": self.document["components"], **schema}).validate(reply.json())
        self.note_fields(schema, reply.json(), target)
        return reply.json()

    def test_the_paths_are_those_in_the_source(self) -> None:
        source = "".join(file.read_text() for file in (ROOT / "processor/outputs/web").glob("*.?pp"))
        paths = set(re.findall(r'"(/api/v1/[\w./-]+|/healthz|/metrics)"', source))
        self.assertEqual({path.removesuffix("{id}") for path in self.document["paths"]}, paths)

    def test_other_methods_are_refused(self) -> None:
        for path, methods in self.document["paths"].items():
            described = {method.upper() for method in methods}
            for method in METHODS - described:
                reply = self.site.ask(method, path.replace("{id}", "0"))
                self.assertEqual(reply.status, 405, f"{method} {path}")
                self.assertEqual(set(reply.headers["Allow"].split(", ")) & METHODS, described, path)

    def test_the_parameters_are_those_that_a_refusal_names(self) -> None:
        for method, path, operation in self.operations():
            parameters = map(self.resolved, operation.get("parameters", []))
            described = {parameter["name"] for parameter in parameters if parameter["in"] == "query"}
            reply = self.site.ask(method, f"{path}?unknown=1")
            named = re.search(r"Use only (.*)\.", reply.json()["error"]) if reply.status == 400 else None
            self.assertEqual(set(named[1].split(", ")) if named else set(), described, f"{method} {path}")

    def test_only_what_is_described_as_open_needs_no_token(self) -> None:
        for method, path, operation in self.operations():
            refused = self.site.ask(method, path, token="").status == 401
            self.assertEqual(refused, operation.get("security") != [], f"{method} {path}")

    def come_and_go(self, name: str) -> None:
        def states() -> dict[str, str]:
            return {sensor["name"]: sensor["state"] for sensor in self.site.get("sensors")["sensors"]}

        with live_sensor(self.site.broker, f"ratecount/campus/probes/{name}", 1):
            wait_until(lambda: states().get(name) == "ok", "the sensor")
        will = ["mosquitto_pub", "-h", "127.0.0.1", "-p", str(self.site.broker), "-q", "1",
                "-t", f"ratecount/campus/presence/{name}", "-m", '{"v": 1, "state": "offline"}']
        # It is sent again, because a last batch may overtake it.
        wait_until(lambda: subprocess.call(will) == 0 and states()[name] == "offline", "its last will")

    def test_every_field_is_described_and_every_described_field_occurs(self) -> None:
        self.come_and_go("leaving")
        wait_until(lambda: b"lower_bound" in self.site.ask("GET", "/api/v1/history").body, "a lower bound")
        wait_until(lambda: self.site.get("alerts")["alerts"], "an alert")
        receipt = self.check("POST", "/api/v1/headcounts", 201, body={"area": "lab", "people": 9})
        for method, path, _ in self.operations():
            if method == "GET":
                self.check(method, path + ("?area=hall" if path.endswith("week") else ""), 200)
        self.check("GET", "/api/v1/report?from=2020-01-01&compare_from=2020-01-01&area=floor&by=week", 200)
        self.check("DELETE", f"/api/v1/headcounts/{receipt['id']}", 200)
        self.check("POST", "/api/v1/alerts/test", 202)
        self.come_and_go("old")
        self.check("DELETE", "/api/v1/sensors?sensor=old", 200)
        self.check("POST", "/api/v1/rooms?revision=0", 201, body={"name": "attic", "sensors": ["up"]})
        self.check("PATCH", "/api/v1/rooms?name=attic&revision=0", 409, body={"capacity": 3})
        self.check("PATCH", "/api/v1/rooms?name=attic&dry_run=true", 200, body={"capacity": 3})
        self.check("DELETE", "/api/v1/rooms?name=lab&revision=1", 403)
        self.check("DELETE", "/api/v1/rooms?name=attic&revision=1", 200)
        self.check("GET", "/api/v1/areas?area=attic", 404)
        self.check("GET", "/api/v1/areas", 401, token="")

        self.assertEqual(self.succeeded, {operation["operationId"] for _, _, operation in self.operations()})
        # The result's schema is that of MQTT, whose own tests cover its rarer fields.
        schemas = list({**self.document["components"]["schemas"], "Result": None}.values())
        answers = [operation["responses"] for _, _, operation in self.operations()]
        self.assertEqual([name for schema in every_object(schemas + answers)
                          for name, field in schema.get("properties", {}).items()
                          if id(field) not in self.seen_fields], [])
