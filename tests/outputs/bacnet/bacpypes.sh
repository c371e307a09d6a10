#!/usr/bin/env bash
# Tests the BACnet device with BACpypes3, a second independent client. That comes from PyPI, so this is not part
# of CI. Arguments go to unittest. RATECOUNT_BIN names the folder of the built programs; default: build/bin.
set -euo pipefail

here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
repository=$(cd "$here/../../.." && pwd)
version=0.0.110
library=$repository/.cache/pip/bacpypes3-$version

if [[ ! -e $library/installed ]]; then
  python3 -m pip --version >/dev/null || { echo "pip is missing. Install python3-pip." >&2 && exit 1; }
  rm -rf "$library"
  python3 -m pip install --quiet --no-deps --only-binary :all: --target "$library" "bacpypes3==$version"
  touch "$library/installed"
fi
PYTHONPATH=$here:$repository/tests/support:$library exec python3 -B -m unittest -v "$@" test_bacpypes
