"""The app's options, and the settings of the service and the sensors' broker that follow from them."""

import ipaddress
import json
import re
from dataclasses import dataclass, field
from pathlib import Path

from .supervisor import Home

SITE = "building"
PAGE_PORT = 8480
SENSOR_PORT = 1885
DATA = Path("/data")
RUN = Path("/run/ratecount")
STATE, ACCOUNTS = DATA / "state", DATA / "accounts"
SERVICE_FILE, BROKER_FILE, RULES_FILE = RUN / "ratecount.toml", RUN / "mosquitto.conf", RUN / "mosquitto.acl"

RULES = f"""pattern write ratecount/{SITE}/probes/%u
pattern write ratecount/{SITE}/presence/%u
pattern read ratecount/{SITE}/service
"""


@dataclass(frozen=True)
class Options:
    address: str
    token: str = field(repr=False)
    more_settings: str = field(repr=False)


def is_host(text: str) -> bool:
    try:
        ipaddress.ip_address(text)
    except ValueError:
        return bool(re.fullmatch(r"([a-z0-9_-]+\.)*[a-z][a-z0-9_-]*", text, re.ASCII | re.IGNORECASE))
    return "%" not in text


def read_options(text: str) -> Options:
    """Raises a ValueError that gives the remedy."""
    given = json.loads(text)
    address, token, more = (
        str(given.get(key) or "").strip() for key in ("address", "token", "more_settings")
    )
    if address and not is_host(address):
        raise ValueError("The option address is not a name or an IP address. Leave out http:// and any port.")
    if token and not re.fullmatch("[!-~]{16,}", token):
        raise ValueError(
            "The option token needs 16 characters or more, without spaces or accents. Change it."
        )
    return Options(address, token, more)


def toml(value: str | list[str]) -> str:
    return json.dumps(value, ensure_ascii=False)


def service_settings(home: Home, options: Options) -> str:
    """The user's lines stand where both top-level keys and tables can. Secrets are in variables."""
    broker = home.broker
    url = f"{'ssl' if broker.tls else 'tcp'}://{broker.host}:{broker.port}"
    login = f'username = {toml(broker.username)}\npassword_env = "MQTT_PASSWORD"' if broker.username else ""
    hosts = [home.host_name, f"{home.host_name}.local"]
    if options.address and ":" not in options.address:
        hosts.append(options.address)
    return f"""site = "{SITE}"
state_dir = "{STATE}"
timezone = {toml(home.timezone)}
{options.more_settings}

[mqtt]
url = {toml(url)}
{login}

[home_assistant]

[http]
listen = "0.0.0.0:{PAGE_PORT}"
open_to = []
allowed_hosts = {toml(hosts)}
token_env = "TOKEN"
admin_token_env = "ADMIN_TOKEN"
"""


def broker_settings(home: Home) -> str:
    """A broker that gives each sensor an account of its own, and passes the records on to Home Assistant's.

    The only login that the Supervisor offers is that of all apps. It can switch every MQTT device in the
    house, and cannot be taken back from one sensor.
    """
    broker = home.broker
    login = f"remote_username {broker.username}\nremote_password {broker.password}" if broker.username else ""
    return f"""listener {SENSOR_PORT}
allow_anonymous false
password_file {ACCOUNTS}
acl_file {RULES_FILE}
use_username_as_clientid true
# Anything larger would be refused by Home Assistant's broker, and so block the bridge.
max_packet_size 2000000
max_queued_messages 10000
log_type error
log_type warning
log_type notice
log_timestamp_format %Y-%m-%dT%H:%M:%S

connection home-assistant
address {broker.host}:{broker.port}
{login}
{"bridge_capath /etc/ssl/certs" if broker.tls else ""}
remote_clientid ratecount-{SITE}-sensors
# No sensor's name holds a slash, so none can take this session over.
local_clientid bridge/home-assistant
cleansession true
local_cleansession false
notifications false
restart_timeout 2
topic ratecount/{SITE}/probes/+ out 1
topic ratecount/{SITE}/presence/+ out 1
topic ratecount/{SITE}/service in 1
"""
