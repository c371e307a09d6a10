#!/usr/bin/env bash
# Tests the real service, on loopback, against its OpenAPI description with schemathesis from PyPI.
# It uses the programs in build/bin, or in RATECOUNT_BIN. Arguments go to `schemathesis run`.
set -euo pipefail

root=$(cd "$(dirname "$0")/../.." && pwd)
version=4.32.5
tools=$root/build-openapi/schemathesis-$version

if [[ ! -x $tools/bin/schemathesis ]]; then
  /usr/bin/python3 -m venv "$tools" || { echo "Install the package python3-venv." >&2 && exit 1; }
  "$tools/bin/pip" install --quiet "schemathesis==$version"
fi
cd "$root/build-openapi" # Where schemathesis keeps what it has found.
PYTHONPATH=$root/tests/support exec /usr/bin/python3 -B "$root/tests/openapi/with_site.py" \
  "$tools/bin/schemathesis" --config-file "$root/tests/openapi/schemathesis.toml" run "$@"
