#!/usr/bin/env bash
# Usage: tests/sanitize.sh address|thread [--build-only | CTEST ARGUMENT...]
#   address  the unit and threaded suites under ASan and UBSan, and a short seeded run of each fuzzer
#   thread   the threaded suites under TSan
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
# shellcheck source=tests/support/ctest.sh
source tests/support/ctest.sh

case ${1:-} in
  address)
    flags='-fsanitize=address,undefined,fuzzer-no-link -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS'
    targets=(unit_suites threaded_suites fuzzers) labels='unit|threaded|fuzz' fuzz=ON
    ;;
  thread) flags=-fsanitize=thread targets=(threaded_suites) labels=threaded fuzz=OFF ;;
  *) echo "Usage: $0 address|thread [--build-only | CTEST ARGUMENT...]" >&2 && exit 2 ;;
esac

deploy/dependencies.sh build run test
cmake -S . -B "build-$1" -G Ninja -DCMAKE_CXX_COMPILER=clang++-19 -DCMAKE_EXE_LINKER_FLAGS=-fuse-ld=mold \
  -DCMAKE_CXX_FLAGS="$flags -gline-tables-only -Wno-deprecated-declarations" \
  -DRATECOUNT_TESTS=ON -DRATECOUNT_FUZZ="$fuzz" >/dev/null
cmake --build "build-$1" --parallel "$(nproc)" --target "${targets[@]}" -- --quiet
[[ ${2:-} != --build-only ]] || exit 0
export RC_PARAMS=${RC_PARAMS:-seed=1 max_success=30}
export RATECOUNT_SEEDS=${RATECOUNT_SEEDS:-2} # Further seeds take the same paths, and tests/run.sh tries them.
export TSAN_OPTIONS=halt_on_error=1
run_ctest "build-$1" -L "$labels" "${@:2}"
