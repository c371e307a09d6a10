#!/usr/bin/env bash
# Usage: tests/bench/run.sh [files|pipeline|plugin|growth|tables|flood|campus|checkpoint|years|wear]...
# All of them take about 90 minutes, and need an idle machine.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/../.."

deploy/dependencies.sh build run test
cmake --preset release -DRATECOUNT_TESTS=ON -DRATECOUNT_BENCHMARKS=ON >/dev/null
cmake --build build --parallel "$(nproc)" \
  --target ratecount ratecount-sniffer ratecount_mosquitto ratecount-bench >/dev/null
PYTHONPATH=tests/support exec /usr/bin/python3 -Bu tests/bench/bench.py "$@"
