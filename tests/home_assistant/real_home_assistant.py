"""Runs Home Assistant, and uses its REST API. The ports are fixed, as the network is the test's."""

import contextlib
import json
import shutil
import sys
import time
import urllib.error
import urllib.parse
import urllib.request
from pathlib import Path
from typing import Any

from servers import PATIENCE, ROOT, running, wait_for_port, wait_until

URL = "http://127.0.0.1:8123"
USER, PASSWORD = "tester", "a password for the test"


def fan(name: str) -> dict[str, Any]:
    """A fan without a broker. input_text.NAME lists its speeds, and input_boolean.NAME cuts its power."""
    speeds = f"input_text.{name}"
    note = {
        "action": "input_text.set_value",
        "target": {"entity_id": speeds},
        "data": {"value": f"{{{{ (states('{speeds}') ~ ' ' ~ percentage ~ '%')[-200:] }}}}"},
    }
    return {
        "name": name,
        "availability": f"{{{{ is_state('input_boolean.{name}', 'off') }}}}",
        "turn_on": [],
        "turn_off": [],
        "set_percentage": [note],
    }


class HomeAssistant:
    def __init__(self, folder: Path, fans: dict[str, dict[str, Any]]) -> None:
        """`fans` gives the blueprint's inputs for each fan."""
        self.folder = folder
        self.token = ""
        self.process = contextlib.ExitStack()
        blueprints = folder / "blueprints/automation/ratecount"
        blueprints.mkdir(parents=True)
        shutil.copy(ROOT / "deploy/home-assistant/ventilation.yaml", blueprints)
        (folder / "configuration.yaml").write_text(
            json.dumps(
                {
                    "homeassistant": {"country": "GB", "time_zone": "Europe/London"},
                    "input_text": {name: {"initial": "", "max": 255} for name in fans},
                    "input_boolean": {name: {} for name in fans},
                    "template": [{"fan": [fan(name) for name in fans]}],
                    "automation": [
                        {
                            "alias": name,
                            "use_blueprint": {
                                "path": "ratecount/ventilation.yaml",
                                "input": {"fan": f"fan.{name}", **inputs},
                            },
                        }
                        for name, inputs in fans.items()
                    ],
                }
            )
        )

    def start(self) -> None:
        self.process.enter_context(
            running([sys.executable, "-m", "homeassistant", "--skip-pip", "-c", self.folder])
        )
        wait_for_port(8123)
        if not self.token:
            wait_until(lambda: self.get("onboarding"), "Home Assistant's first page")
            self.make_user()
        wait_until(lambda: (self.get("config") or {}).get("state") == "RUNNING", "Home Assistant")

    def stop(self) -> None:
        self.process.close()

    def make_user(self) -> None:
        client = {"client_id": URL + "/"}
        code = self.post(
            "onboarding/users", name="Tester", username=USER, password=PASSWORD, language="en-GB", **client
        )["auth_code"]
        form = urllib.parse.urlencode({"grant_type": "authorization_code", "code": code, **client})
        with urllib.request.urlopen(URL + "/auth/token", form.encode()) as answer:
            self.token = json.load(answer)["access_token"]
        self.post("onboarding/core_config")
        self.post("onboarding/analytics")
        self.post("onboarding/integration", redirect_uri=URL + "/", **client)

    def add_mqtt(self, username: str, password: str) -> None:
        flow = "config/config_entries/flow"
        form = self.post(flow, handler="mqtt")
        done = self.post(
            f"{flow}/{form['flow_id']}",
            broker="127.0.0.1",
            username=username,
            password=password,
            other_settings={"set_client_cert": False, "set_ca_cert": "off"},
        )
        assert done["type"] == "create_entry", done

    def send(self, path: str, body: bytes | None) -> Any:
        headers = {"Authorization": f"Bearer {self.token}"} if self.token else {}
        with urllib.request.urlopen(urllib.request.Request(f"{URL}/api/{path}", body, headers)) as answer:
            return json.load(answer)

    def get(self, path: str) -> Any:
        """None if there is no such thing yet."""
        try:
            return self.send(path, None)
        except urllib.error.HTTPError as error:
            error.close()
            return None

    def post(self, path: str, /, **body: Any) -> Any:
        return self.send(path, json.dumps(body).encode())

    def call(self, action: str, entity: str, **data: Any) -> None:
        self.post(f"services/{entity.partition('.')[0]}/{action}", entity_id=entity, **data)

    def render(self, expression: str) -> Any:
        return self.post("template", template=f"{{{{ ({expression}) | tojson }}}}")

    def state(self, entity: str) -> str | None:
        found = self.get(f"states/{entity}")
        return found and str(found["state"])

    def attributes(self, entity: str) -> Any:
        return self.get(f"states/{entity}")["attributes"]

    def speeds(self, fan_name: str) -> list[int]:
        return [int(speed[:-1]) for speed in str(self.state(f"input_text.{fan_name}")).split()]

    def expect(self, wanted: dict[str, str | None]) -> None:
        """Waits until the entities have these states, all at once. None stands for no such entity."""
        deadline = time.monotonic() + PATIENCE
        while True:
            states = {state["entity_id"]: state["state"] for state in self.get("states")}
            wrong = {entity: states.get(entity) for entity in wanted if states.get(entity) != wanted[entity]}
            if not wrong:
                return
            assert time.monotonic() < deadline, f"these states stayed wrong: {wrong}"
            time.sleep(0.2)

    def complaints(self) -> list[str]:
        """The warnings and errors since its start that concern what RateCount supplies."""
        words = ("mqtt", "template", "automation", "blueprint", "sensor", "number", "helpers.entity")
        return [
            line
            for line in (self.folder / "home-assistant.log").read_text().splitlines()
            if (" WARNING " in line or " ERROR " in line)
            and any(word in line.partition("[")[2].partition("]")[0] for word in words)
        ]
