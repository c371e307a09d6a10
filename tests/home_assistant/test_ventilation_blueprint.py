"""The blueprint's rules, in the real Home Assistant. The tests set the trigger's level by hand."""

import tempfile
import unittest
from pathlib import Path
from typing import Any

from real_home_assistant import HomeAssistant
from servers import wait_until

MOTION = "binary_sensor.motion"
FANS: dict[str, dict[str, Any]] = {
    "three": {},
    "two": {"lowest_speed": 0, "highest_speed": 70.0},
    "four": {},
    "restart": {},
    "lost": {"presence_sensors": [MOTION + "_lost"], "fallback_speed": 80},
    "motion": {"presence_sensors": [MOTION], "lowest_speed": 0},
    "back": {},
    "absent": {},
}


class Blueprint(unittest.TestCase):
    home: HomeAssistant

    @classmethod
    def setUpClass(cls) -> None:
        folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory(prefix="ratecount-test-")))
        cls.home = HomeAssistant(
            folder, {name: {"level_sensor": f"sensor.{name}", **FANS[name]} for name in FANS}
        )
        cls.addClassCleanup(cls.home.stop)
        cls.home.start()
        wait_until(lambda: all(cls.home.speeds(name) for name in FANS), "the speeds of the start")
        cls.home.call("set_value", "input_text.restart", value="")

    def tearDown(self) -> None:
        self.assertEqual(self.home.complaints(), [])

    def set(self, entity: str, state: str, levels: tuple[str, ...] = ("off", "low", "high")) -> None:
        self.home.post(f"states/{entity}", state=state, attributes={"options": levels})

    def speed_after(self, fan: str, entity: str, state: str, *levels: tuple[str, ...]) -> int:
        before = len(self.home.speeds(fan))
        self.set(entity, state, *levels)
        wait_until(lambda: len(self.home.speeds(fan)) > before, "a new speed")
        return self.home.speeds(fan)[-1]

    def test_the_speed_rises_in_equal_steps_and_by_default_never_stops(self) -> None:
        for fan, levels, speeds in [
            ("three", ("off", "low", "high"), [20, 60, 100]),
            ("two", ("off", "on"), [0, 70]),
            ("four", ("off", "1", "2", "3"), [20, 47, 73, 100]),
        ]:
            self.assertEqual(
                [self.speed_after(fan, f"sensor.{fan}", level, levels) for level in levels], speeds
            )

    def test_a_start_without_the_trigger_gives_the_fallback(self) -> None:
        self.assertEqual(self.home.speeds("absent"), [100])

    def test_a_level_that_is_lost_briefly_changes_nothing(self) -> None:
        self.speed_after("restart", "sensor.restart", "low")
        self.set("sensor.restart", "unavailable")
        self.speed_after("restart", "sensor.restart", "low")
        wait_until(lambda: self.home.attributes("automation.restart")["current"] == 0, "the automation's end")
        self.assertEqual(self.home.speeds("restart"), [60, 60])

    def test_a_lost_level_gives_the_fallback_however_busy_the_other_sensors_are(self) -> None:
        self.assertEqual(self.speed_after("lost", "sensor.lost", "low"), 60)
        self.set("sensor.lost", "unavailable")

        def stir() -> bool:
            self.set(MOTION + "_lost", "off" if self.home.state(MOTION + "_lost") == "on" else "on")
            return self.home.speeds("lost")[-1] != 60

        wait_until(stir, "the fallback")
        self.assertEqual(self.home.speeds("lost")[-1], 80)

    def test_another_sign_of_people_or_its_loss_keeps_the_first_level(self) -> None:
        changes = [
            ("sensor.motion", "off"),
            (MOTION, "off"),
            (MOTION, "on"),
            (MOTION, "unavailable"),
            ("sensor.motion", "high"),
        ]
        self.assertEqual([self.speed_after("motion", *change) for change in changes], [50, 0, 50, 50, 100])

    def test_a_fan_that_comes_back_is_set_again_but_one_set_by_hand_is_not(self) -> None:
        self.speed_after("back", "sensor.back", "low")
        self.home.call("set_percentage", "fan.back", percentage=5)
        self.home.call("turn_off", "fan.back")
        self.home.call("turn_on", "input_boolean.back")
        self.home.expect({"fan.back": "unavailable"})
        self.assertEqual(self.home.speeds("back"), [100, 60, 5])
        self.home.call("turn_off", "input_boolean.back")
        wait_until(lambda: self.home.speeds("back") == [100, 60, 5, 60], "the fan to be set again")
