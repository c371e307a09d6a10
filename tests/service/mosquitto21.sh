#!/usr/bin/env bash
# Tries the plugin in Mosquitto 2.1, which it builds from the source in Debian's unstable release. It is not part
# of CI. RATECOUNT_BIN names the folder of the built programs; default: build/bin.
set -euo pipefail

here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
repository=$(cd "$here/../.." && pwd)
work=$repository/build-mosquitto21
# shellcheck source=tests/support/private_apt.sh
source "$repository/tests/support/private_apt.sh"

build_broker() (
  rm -rf "$work"
  mkdir -p "$work/source"
  cd "$work"
  APT_RELEASE=sid private_apt "$work/apt" "$(dpkg --print-architecture)" apt-get -qq --download-only source mosquitto
  tar -xf mosquitto_*.orig.tar.?z -C source --strip-components=1
  # With websockets the broker wakes ten times a second, which would hide a tick that it forgets.
  cmake -S source -B . --log-level=WARNING \
    -DWITH_{APPS,CLIENTS,CTRL_SHELL,DOCS,HTTP_API,LTO,PLUGINS,TESTS,WEBSOCKETS}=OFF
  cmake --build . --target mosquitto --parallel "${JOBS:-$(nproc)}"
)

"$repository/deploy/dependencies.sh" build run mosquitto21
[[ -x $work/src/mosquitto ]] || build_broker >/dev/null
PYTHONPATH=$repository/tests/support exec python3 -B "$here/plugin_ticks.py" "$work/src/mosquitto"
