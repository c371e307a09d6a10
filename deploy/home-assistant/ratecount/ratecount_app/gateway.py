"""Serves Home Assistant's ingress: the page with the admin's rights, and the sensors' codes.

Home Assistant has checked the login of whatever comes from the Supervisor's address. No token is ever sent to
the browser.
"""

import contextlib
import html
import http.client
import json
import logging
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import Any
from urllib.parse import parse_qs, urlsplit

from .accounts import Accounts, Refusal, sensor_name
from .settings import PAGE_PORT, SENSOR_PORT
from .supervisor import Unanswered, outer_address

INGRESS_PORT = 8099
SUPERVISOR_ADDRESS = "172.30.32.2"
CODES_PATH = "/api/v1/app/sensors"
LARGEST_BODY = 1 << 20
# Cookies and Authorization are Home Assistant's, and the service would refuse its host names.
PASSED_HEADERS = ("Accept", "Content-Type")
OWN_HEADERS = ("connection", "content-length", "keep-alive", "transfer-encoding")


class Gateway(ThreadingHTTPServer):
    request_queue_size = 128  # The page asks for all its modules at once.

    def __init__(self, accounts: Accounts, admin_token: str, chosen_host: str) -> None:
        super().__init__(("0.0.0.0", INGRESS_PORT), Exchange)
        self.accounts, self.admin_token, self.chosen_host = accounts, admin_token, chosen_host
        self.waiting_for = ""  # Why the service is not running, if that is known.

    def verify_request(self, request: Any, client_address: Any) -> bool:
        return bool(client_address[0] == SUPERVISOR_ADDRESS)


class Exchange(BaseHTTPRequestHandler):
    server: Gateway
    timeout = 120

    def log_message(self, format: str, *args: Any) -> None:
        """Requests stay out of the log."""

    def answer(self) -> None:
        with contextlib.suppress(ConnectionError):
            try:
                body = self.read_body()
                if self.command not in ("GET", "HEAD"):
                    self.check_origin()
                if urlsplit(self.path).path == CODES_PATH:
                    self.answer_codes(body)
                else:
                    self.pass_on(body)
            except Refusal as refusal:
                self.refuse(refusal.status, str(refusal))
            except Unanswered as unanswered:
                self.refuse(503, str(unanswered))

    do_GET = do_HEAD = do_POST = do_PUT = do_PATCH = do_DELETE = answer

    def read_body(self) -> bytes:
        length = self.headers.get("Content-Length", "0")
        if not length.isdecimal() or len(length) > 9 or int(length) > LARGEST_BODY:
            raise Refusal(413, "The request is larger than 1 MiB. Send less.")
        return self.rfile.read(int(length))

    def check_origin(self) -> None:
        """The service's rule, which it cannot apply itself without the browser's Host."""
        fetch_site, origin = self.headers.get("Sec-Fetch-Site", "none"), self.headers.get("Origin")
        own_origin = (
            origin is None or origin.partition("://")[2].lower() == self.headers.get("Host", "").lower()
        )
        if fetch_site != "same-origin" and not (own_origin and fetch_site == "none"):
            raise Refusal(403, "The request comes from a page of another origin. Use RateCount's own page.")

    def named_sensor(self) -> str:
        return parse_qs(urlsplit(self.path).query).get("sensor", [""])[0]

    def answer_codes(self, body: bytes) -> None:
        accounts = self.server.accounts
        code = None
        if self.command == "POST":
            try:
                name = sensor_name(json.loads(body)["sensor"])
            except (ValueError, TypeError, KeyError, RecursionError):
                raise Refusal(400, 'The body names no sensor. Send {"sensor": "NAME"}.') from None
            code = accounts.add(name, "tcp://" + outer_address(SENSOR_PORT, self.server.chosen_host))
            logging.info("made a code for the sensor %s", name)
        elif self.command == "DELETE":
            accounts.revoke(self.named_sensor())
        elif self.command not in ("GET", "HEAD"):
            raise Refusal(405, "This path does not take that method. Use GET, POST or DELETE.")
        self.send_json(201 if code else 200, {"sensors": accounts.names(), "code": code})

    def pass_on(self, body: bytes) -> None:
        headers = {name: self.headers[name] for name in PASSED_HEADERS if name in self.headers}
        headers["RateCount-Token"] = self.server.admin_token
        with contextlib.closing(http.client.HTTPConnection("127.0.0.1", PAGE_PORT, self.timeout)) as service:
            try:
                service.request(self.command, self.path, body or None, headers)
                response = service.getresponse()
                content = response.read()
            except (OSError, http.client.HTTPException, ValueError):
                raise Unanswered(
                    self.server.waiting_for or "RateCount is starting. If this lasts, read the app's log."
                ) from None
        path = urlsplit(self.path).path
        if response.status == 200 and path in ("/", "/index.html"):
            content = content.replace(b"</head>", self.app_mark() + b"</head>", 1)
        if response.status == 200 and (self.command, path) == ("DELETE", "/api/v1/sensors"):
            self.server.accounts.revoke(self.named_sensor())
        self.send(
            response.status,
            content,
            [
                (name, value.replace("frame-ancestors 'none'", "frame-ancestors 'self'"))
                for name, value in response.getheaders()
                if name.lower() not in OWN_HEADERS
            ],
        )

    def app_mark(self) -> bytes:
        """Tells the page that it is inside the app, and at which address phones reach it, or else why not."""
        try:
            address, problem = f"http://{outer_address(PAGE_PORT, self.server.chosen_host)}/", ""
        except Unanswered as unanswered:
            address, problem = "", str(unanswered)
        return (
            f'<meta name="ratecount-app" content="{html.escape(address)}" '
            f'data-problem="{html.escape(problem)}">'
        ).encode()

    def refuse(self, status: int, text: str) -> None:
        if urlsplit(self.path).path == "/":
            self.send(status, text.encode(), [("Content-Type", "text/plain"), ("Refresh", "5")])
        else:
            self.send_json(status, {"error": text})

    def send_json(self, status: int, fields: dict[str, Any]) -> None:
        self.send(
            status,
            json.dumps({"v": 1, **fields}).encode(),
            [("Content-Type", "application/json"), ("Cache-Control", "no-store")],
        )

    def send(self, status: int, content: bytes, headers: list[tuple[str, str]]) -> None:
        self.send_response_only(status)
        for name, value in [*headers, ("Content-Length", str(len(content)))]:
            self.send_header(name, value)
        self.end_headers()
        if self.command != "HEAD":
            self.wfile.write(content)
