#!/usr/bin/env bash
# Installs what is missing, builds in build/, and runs every suite. Arguments go to ctest, such as -R Paper.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
# shellcheck source=tests/support/ctest.sh
source tests/support/ctest.sh

deploy/dependencies.sh build run test
cmake --preset release -DRATECOUNT_TESTS=ON >/dev/null
cmake --build build --parallel "$(nproc)" | sed -un '/Building\|Linking/!p'
RC_PARAMS=${RC_PARAMS:-seed=1} run_ctest build "$@"
