#!/usr/bin/env bash
# Tests the service and the blueprint against the real Home Assistant, which is kept in build-home-assistant/.
# Its dashboard is saved there as dashboard.png. Usage: tests/home_assistant/run.sh [-k PATTERN]...
#
# RATECOUNT_BIN may name a folder with the program, to save building it.
set -euo pipefail
# shellcheck source=tests/home_assistant/install.sh
source "$(dirname "$0")/install.sh"

"$root/deploy/dependencies.sh" build run test
install_home_assistant
if [[ -z ${RATECOUNT_BIN:-} ]]; then
  (cd "$root" && cmake --preset release && cmake --build --preset release --target ratecount)
fi
run_apart test_entities test_ventilation_blueprint "$@"
