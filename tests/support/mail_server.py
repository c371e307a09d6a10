"""A real SMTP server on loopback. It prints each login and each mail as it has read them.

Usage: mail_server.py PORT starttls|tls|plain CERTIFICATE KEY. The password is "open sesame". Without
encryption it offers a login all the same, so that a test sees whether a client would take that offer.
"""

import email
import email.policy
import signal
import ssl
import sys
from typing import Any

from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult


class Mailbox:
    async def handle_RCPT(self, _server: Any, _session: Any, envelope: Any, address: str, _: Any) -> str:
        if address.startswith("nobody@"):
            return "550 No such user"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, _server: Any, _session: Any, envelope: Any) -> str:
        mail: Any = email.message_from_bytes(envelope.content, policy=email.policy.strict)
        body = " | ".join(line for line in mail.get_content().splitlines() if line)
        print(f"mail to {envelope.rcpt_tos}\nsubject: {mail['Subject']}\nbody: {body}", flush=True)
        return "250 OK"


def log_in(_server: Any, _session: Any, _envelope: Any, _mechanism: str, login: Any) -> AuthResult:
    print(f"login of {login.login.decode()}", flush=True)
    return AuthResult(success=login.password == b"open sesame", handled=False)


def main() -> None:
    port, mode, certificate, key = sys.argv[1:]
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    context.load_cert_chain(certificate, key)
    options: dict[str, dict[str, Any]] = {
        "starttls": {"tls_context": context, "require_starttls": True, "auth_required": True},
        "tls": {"ssl_context": context, "auth_require_tls": False},
        "plain": {"auth_require_tls": False},
    }
    Controller(Mailbox(), "127.0.0.1", int(port), ready_timeout=60, server_hostname="localhost",
               authenticator=log_in, **options[mode]).start()
    print("ready", flush=True)
    signal.pause()


if __name__ == "__main__":
    main()
