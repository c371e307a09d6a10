# shellcheck shell=bash
# Runs CTest, and does not let a skipped test pass unnoticed.

# run_ctest BUILD_FOLDER [CTEST ARGUMENT]...
# It lists the tests that were skipped. With RATECOUNT_NO_SKIPS set, as in CI, any of them is a failure.
run_ctest() {
  local report status=0
  report=$(realpath "$1")/ctest.xml
  rm -f "$report"
  # Most of the slow tests wait for a server, so there is room for more of them than there are cores.
  PATH=$PATH:/usr/sbin ctest --test-dir "$1" --parallel "$((2 * $(nproc)))" --output-on-failure --no-tests=error \
    --test-output-size-passed 1000000 --output-junit "$report" "${@:2}" || status=$?
  [[ ! -e $report ]] || /usr/bin/python3 -B "$(dirname "${BASH_SOURCE[0]}")/skipped_tests.py" "$report" || status=1
  return "$status"
}
