"""Runs the service and the sensors' broker, each under its own user."""

import contextlib
import http.client
import json
import logging
import signal
import subprocess
from pathlib import Path

from . import settings
from .files import write_private
from .supervisor import Home


class Server:
    def __init__(self, user: str, command: list[str | Path]) -> None:
        self.user, self.command = user, command
        self.variables: dict[str, str] = {}
        self._process: subprocess.Popen[bytes] | None = None

    def launch(self, command: list[str | Path]) -> subprocess.Popen[bytes]:
        # The app's own variables hold the Supervisor's token.
        return subprocess.Popen(
            command,
            user=self.user,
            group=self.user,
            extra_groups=[],
            umask=0o077,
            env={"PATH": "/usr/sbin:/usr/bin", **self.variables},
            start_new_session=True,
        )

    def start(self) -> None:
        """Does nothing while it runs."""
        if self._process is None or self.has_failed():
            self._process = self.launch(self.command)

    def has_failed(self) -> bool:
        return self._process is not None and self._process.poll() is not None

    def reload(self) -> None:
        if process := self._process:
            process.send_signal(signal.SIGHUP)

    def stop(self) -> None:
        if process := self._process:
            process.terminate()
            process.wait()
        self._process = None


def ratecount(command: str) -> list[str | Path]:
    return ["ratecount", command, "--config", settings.SERVICE_FILE]


class Servers:
    def __init__(self, options: settings.Options, token: str, admin_token: str) -> None:
        self._options, self._tokens = options, {"TOKEN": token, "ADMIN_TOKEN": admin_token}
        self._home: Home | None = None
        self._service = Server("ratecount", ratecount("serve"))
        self.broker = Server("mosquitto", ["mosquitto", "-c", settings.BROKER_FILE])

    def follow(self, home: Home) -> None:
        """Starts the service, anew if Home Assistant has changed. Raises ValueError for bad settings."""
        if home == self._home:
            return
        self.stop()
        logging.info("using the broker %s and the time zone %s", home.broker.host, home.timezone)
        write_private(settings.SERVICE_FILE, settings.service_settings(home, self._options), "ratecount")
        write_private(settings.BROKER_FILE, settings.broker_settings(home), "mosquitto")
        write_private(settings.RULES_FILE, settings.RULES, "mosquitto")
        self._service.variables = {**self._tokens, "MQTT_PASSWORD": home.broker.password}
        if self._service.launch(ratecount("check")).wait() != 0:
            raise ValueError(
                "RateCount refuses its settings, as it says above. Mend the option more_settings."
            )
        self._service.start()
        self._home = home

    def restart_failed(self) -> None:
        if self._service.has_failed():
            logging.warning("the service has ended, and is started again")
            self._service.launch(ratecount("safe-levels")).wait()
            self._service.start()

    def admit_sensors(self) -> None:
        """Runs the sensors' broker only while Home Assistant's can be reached.

        The sniffers then keep their records through an outage, and stamp them as they send them. A batch that
        had waited in the bridge would pass for one from a sensor whose clock is behind.
        """
        with contextlib.closing(http.client.HTTPConnection("127.0.0.1", settings.PAGE_PORT, 5)) as service:
            try:
                service.request("GET", "/api/v1/sensors", headers={"RateCount-Token": self._tokens["TOKEN"]})
                away = json.load(service.getresponse())["broker_away"]
            except (OSError, http.client.HTTPException, ValueError, KeyError):
                return
        if away:
            self.broker.stop()
        else:
            self.broker.start()

    def stop(self) -> None:
        self.broker.stop()
        self._service.stop()
