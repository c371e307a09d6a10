"""Stands in for Home Assistant: applies its rules for discovery, and renders templates with real Jinja2.

Standard input has a topic, a tab and a payload on each line. It prints each entity's state at the end.
"""

import json
import re
import sys
from typing import Any

from jinja2 import StrictUndefined
from jinja2.sandbox import ImmutableSandboxedEnvironment

DISCOVERY = re.compile(r"homeassistant/(sensor|binary_sensor|number)/[a-zA-Z0-9_-]+/[a-zA-Z0-9_-]+/config")
DEVICE_KEYS = {"identifiers", "name", "manufacturer", "model", "sw_version"}
JINJA = ImmutableSandboxedEnvironment(undefined=StrictUndefined)


def render(template: str | None, payload: str) -> str:
    return JINJA.from_string(template).render(value_json=json.loads(payload)) if template else payload


def state_of(entity: dict[str, Any], latest: dict[str, str]) -> str:
    for source in entity.get("availability") or [{"topic": entity["availability_topic"]}]:
        if source["topic"] not in latest:
            return "unavailable"
        if render(source.get("value_template"), latest[source["topic"]]) != "online":
            # The state is rendered all the same, and must not look like a reading.
            if source["topic"] == entity["state_topic"] and "options" not in entity:
                assert render(entity["value_template"], latest[source["topic"]]) == "None"
            return "unavailable"
    if entity["state_topic"] not in latest:
        return "None"
    payload = latest[entity["state_topic"]]
    state = render(entity["value_template"], payload)
    assert state in [*entity.get("options", [state]), "None"]
    if "json_attributes_template" in entity:
        state += f" {json.loads(render(entity['json_attributes_template'], payload))}"
    return state


def main() -> None:
    latest = dict(line.rstrip("\n").split("\t") for line in sys.stdin)
    entities = [json.loads(payload) for topic, payload in latest.items() if DISCOVERY.fullmatch(topic)]
    assert len({entity["unique_id"] for entity in entities}) == len(entities)
    assert len({entity["default_entity_id"] for entity in entities}) == len(entities)
    for entity in entities:
        assert set(entity["device"]) <= DEVICE_KEYS and entity["origin"]["name"]
        assert ("availability" in entity) != ("availability_topic" in entity)
        print(f"{entity['default_entity_id']}: {state_of(entity, latest)}")


if __name__ == "__main__":
    main()
