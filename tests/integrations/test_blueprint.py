"""Runs the ventilation blueprint on a stand-in for Home Assistant, with real YAML and Jinja2.

The stand-in knows only the triggers, actions and template functions that the blueprint uses.
"""

import unittest
from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

import yaml  # type: ignore
from jinja2 import StrictUndefined
from jinja2.sandbox import ImmutableSandboxedEnvironment

from servers import ROOT

TEXT = (ROOT / "deploy/home-assistant/ventilation.yaml").read_text()
LEVEL, FAN, MOTION = "sensor.lab_fan", "fan.supply", "binary_sensor.motion"


def load(inputs: dict[str, Any]) -> Any:
    """The blueprint with its inputs filled in. An input that is missing raises KeyError."""

    class Loader(yaml.SafeLoader):
        pass

    Loader.add_constructor("!input", lambda _, node: inputs[node.value])
    return yaml.load(TEXT, Loader)


INPUTS = load(defaultdict(str))["blueprint"]["input"]


@dataclass
class State:
    value: str
    last_changed: datetime


class States(dict[str, State]):
    """Like Home Assistant's `states`, which can be called or indexed."""

    def __call__(self, entity: str) -> str:
        return self[entity].value if entity in self else "unknown"

    def __missing__(self, entity: str) -> None:
        return None


class Home:
    """`speeds` lists what the fan was set to."""

    def __init__(self, levels: tuple[str, ...] = ("off", "low", "high"), **inputs: Any) -> None:
        defaults = {name: each["default"] for name, each in INPUTS.items() if "default" in each}
        self.automation = load({**defaults, "level_sensor": LEVEL, "fan": FAN, **inputs})
        assert self.automation["mode"] == "restart"
        self.now = datetime(2024, 3, 14)
        self.states = States()
        self.speeds: list[int] = []
        self.remaining: list[Any] = []
        self.resume_at = self.now
        self.jinja = ImmutableSandboxedEnvironment(undefined=StrictUndefined)
        self.jinja.tests["is_state"] = lambda entity, value: self.states(entity) == value
        self.jinja.globals.update(
            states=self.states,
            now=lambda: self.now,
            has_value=lambda entity: self.states(entity) not in ("unknown", "unavailable"),
            state_attr=lambda entity, key: {"options": list(levels)}[key] if entity in self.states else None,
        )

    def render(self, template: str) -> str:
        return self.jinja.from_string(template).render(self.automation["variables"]).strip()

    def start(self) -> None:
        if {"trigger": "homeassistant", "event": "start"} in self.automation["triggers"]:
            self.run()

    def change(self, entity: str, value: str) -> None:
        before = self.states(entity)
        self.states[entity] = State(value, self.now)
        for trigger in self.automation["triggers"]:
            watched = trigger.get("entity_id", [])
            if entity in (watched if isinstance(watched, list) else [watched]):
                if trigger.get("from", before) == before and trigger.get("to") in (None, value):
                    self.run()

    def run(self) -> None:
        self.remaining, self.resume_at = list(self.automation["actions"]), self.now
        self.wait(0)

    def wait(self, seconds: float) -> None:
        self.now += timedelta(seconds=seconds)
        while self.remaining and self.resume_at <= self.now:
            action = self.remaining.pop(0)
            if "if" in action:
                self.remaining[:0] = {"True": action["then"], "False": []}[self.render(action["if"])]
            elif "delay" in action:
                self.resume_at = self.now + timedelta(seconds=float(self.render(action["delay"]["seconds"])))
            else:
                assert (action["action"], action["target"]) == ("fan.set_percentage", {"entity_id": FAN})
                self.speeds.append(int(self.render(action["data"]["percentage"])))


class Blueprint(unittest.TestCase):
    def test_every_input_is_used_and_only_two_must_be_given(self) -> None:
        used: dict[str, Any] = defaultdict(str)
        load(used)
        self.assertCountEqual(used, INPUTS)
        self.assertEqual([name for name in INPUTS if "default" not in INPUTS[name]], ["level_sensor", "fan"])

    def test_the_speed_rises_in_equal_steps_and_by_default_never_stops(self) -> None:
        cases: list[tuple[tuple[str, ...], dict[str, Any], list[int]]] = [
            (("off", "low", "high"), {}, [20, 60, 100]),
            (("off", "on"), {"lowest_speed": 0, "highest_speed": 70.0}, [0, 70]),
            (("off", "1", "2", "3"), {}, [20, 47, 73, 100]),
        ]
        for levels, inputs, speeds in cases:
            home = Home(levels, **inputs)
            for level in levels:
                home.change(LEVEL, level)
            self.assertEqual(home.speeds, speeds)

    def test_a_restart_of_the_service_changes_nothing(self) -> None:
        home = Home()
        home.change(LEVEL, "low")
        home.change(LEVEL, "unavailable")
        home.wait(29)
        home.change(LEVEL, "low")
        home.wait(60)
        self.assertEqual(home.speeds, [60, 60])

    def test_a_lost_level_gives_the_fallback_however_busy_the_other_sensors_are(self) -> None:
        home = Home(presence_sensors=[MOTION], fallback_speed=80)
        home.change(LEVEL, "unavailable")
        for motion in ("on", "off", "on"):
            home.change(MOTION, motion)
            home.wait(10)
        self.assertEqual(home.speeds, [80])

    def test_a_start_without_the_trigger_gives_the_fallback(self) -> None:
        home = Home()
        home.start()
        self.assertEqual(home.speeds, [100])

    def test_another_sign_of_people_or_its_loss_keeps_the_first_level(self) -> None:
        home = Home(presence_sensors=[MOTION], lowest_speed=0)
        home.change(LEVEL, "off")
        for motion in ("off", "on", "unavailable"):
            home.change(MOTION, motion)
        home.change(LEVEL, "high")
        self.assertEqual(home.speeds, [50, 0, 50, 50, 100])

    def test_a_fan_that_comes_back_is_set_again_but_one_set_by_hand_is_not(self) -> None:
        home = Home()
        home.change(LEVEL, "low")
        for state in ("on", "off", "unavailable", "off"):
            home.change(FAN, state)
        self.assertEqual(home.speeds, [60, 60])
