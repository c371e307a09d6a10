"""Runs the `schemathesis run` that its arguments give against a service of its own."""

import os
import subprocess
import sys

from small_site import ADMIN_TOKEN, small_site


def main() -> int:
    with small_site() as site:
        url = f"http://127.0.0.1:{site.port}"
        status = subprocess.call([*sys.argv[1:], f"{url}/api/v1/openapi.json", "--url", url,
                                  "--header", f"Authorization: Bearer {ADMIN_TOKEN}"],
                                 env={**os.environ, "no_proxy": "127.0.0.1"})
        if site.get("areas?area=lab")["areas"][0]["stale"]:
            sys.exit("The service has stopped counting.")
        return status


if __name__ == "__main__":
    sys.exit(main())
