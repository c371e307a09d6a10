"""The sensors' accounts on the app's broker, and the codes that hold them."""

import base64
import hashlib
import secrets
import threading
import unicodedata
from collections.abc import Callable

from .files import protect, write_private
from .settings import ACCOUNTS, SITE

MOST_SENSORS = 1000


class Refusal(Exception):
    """An HTTP status, and a text that gives the cause and the remedy."""

    def __init__(self, status: int, text: str) -> None:
        super().__init__(text)
        self.status = status


def sensor_name(typed: object) -> str:
    """RateCount's rule for names, without the colon that ends a name in Mosquitto's file."""
    name = unicodedata.normalize("NFC", typed).strip() if isinstance(typed, str) else ""
    if not name.isprintable() or set(name) & set("/+#\\:") or not 0 < len(name.encode()) <= 64:
        rule = "A sensor's name has 1 to 64 bytes, without / + # \\ : or invisible characters."
        raise Refusal(400, rule + " Choose another.")
    return name


def sensor_code(broker_url: str, sensor: str, password: str, key: str) -> str:
    """docs/sniffer.md gives the format."""
    values = {
        "broker": broker_url,
        "site": SITE,
        "sensor": sensor,
        "username": sensor,
        "password": password,
        "key": key,
    }
    body = base64.b64encode("".join(f"{name}={value}\n" for name, value in values.items()).encode())
    return f"rc1.{body.decode()}.{hashlib.sha256(body).hexdigest()[:8]}"


def mosquitto_hash(password: str) -> str:
    rounds, salt = 101, secrets.token_bytes(12)  # Mosquitto's own. The passwords are too long to guess.
    digest = hashlib.pbkdf2_hmac("sha512", password.encode(), salt, rounds)
    return f"$7${rounds}${base64.b64encode(salt).decode()}${base64.b64encode(digest).decode()}"


class Accounts:
    """Keeps only hashes, so a code is shown once. `on_change` must make the broker read them again."""

    def __init__(self, key: str, on_change: Callable[[], None]) -> None:
        self._key, self._on_change = key, on_change
        self._lock = threading.Lock()
        ACCOUNTS.touch()
        protect(ACCOUNTS, "mosquitto")
        self._hashes = dict(line.split(":", 1) for line in ACCOUNTS.read_text(encoding="utf-8").splitlines())

    def names(self) -> list[str]:
        return sorted(self._hashes)

    def add(self, name: str, broker_url: str) -> str:
        """Returns the sensor's code."""
        password = secrets.token_hex(16)
        with self._lock:
            if name in self._hashes:
                raise Refusal(409, "That sensor has a code already. Choose another name, or revoke it first.")
            if len(self._hashes) >= MOST_SENSORS:
                raise Refusal(409, f"The app takes {MOST_SENSORS} sensors at most. Revoke an unused code.")
            self._save({**self._hashes, name: mosquitto_hash(password)})
        return sensor_code(broker_url, name, password, self._key)

    def revoke(self, name: str) -> None:
        with self._lock:
            if name in self._hashes:
                self._save({other: hashed for other, hashed in self._hashes.items() if other != name})

    def _save(self, hashes: dict[str, str]) -> None:
        text = "".join(f"{name}:{hashed}\n" for name, hashed in hashes.items())
        try:
            write_private(ACCOUNTS, text, "mosquitto")
        except OSError as error:
            raise Refusal(503, f"The accounts cannot be saved: {error.strerror}. Check the disk.") from None
        self._hashes = hashes
        self._on_change()
