"""Starts the app, and keeps it in step with Home Assistant until it is stopped."""

import logging
import resource
import secrets
import signal
import sys
import threading
import time

from . import settings, supervisor
from .accounts import Accounts
from .files import give_folder, kept_secret
from .gateway import Gateway
from .servers import Servers

SECONDS_BETWEEN_CHECKS = 10


def run() -> None:
    options = settings.read_options((settings.DATA / "options.json").read_text(encoding="utf-8"))
    settings.DATA.chmod(0o711)
    settings.RUN.mkdir(exist_ok=True)
    settings.RUN.chmod(0o711)
    give_folder(settings.STATE, "ratecount")

    admin_token = secrets.token_hex(32)  # Only the gateway uses it, so it need not last.
    servers = Servers(options, options.token or kept_secret(settings.DATA / "token"), admin_token)
    accounts = Accounts(kept_secret(settings.DATA / "site.key"), servers.broker.reload)
    gateway = Gateway(accounts, admin_token, options.address)
    threading.Thread(target=gateway.serve_forever, daemon=True).start()
    try:
        while True:
            try:
                servers.follow(supervisor.home())
                gateway.waiting_for = ""
            except supervisor.Unanswered as unanswered:
                if gateway.waiting_for != str(unanswered):
                    logging.warning("%s", unanswered)
                gateway.waiting_for = str(unanswered)
            servers.restart_failed()
            for _ in range(SECONDS_BETWEEN_CHECKS):
                time.sleep(1)
                servers.admit_sensors()
    finally:
        servers.stop()


def main() -> None:
    logging.Formatter.converter = time.gmtime
    logging.basicConfig(
        format="%(asctime)s app: %(message)s", datefmt="%Y-%m-%dT%H:%M:%SZ", level=logging.INFO
    )
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # A core dump would hold secrets.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    try:
        run()
    except ValueError as error:
        logging.error("%s", error)
        sys.exit(1)


if __name__ == "__main__":
    main()
