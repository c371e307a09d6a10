#!/usr/bin/env bash
# Runs the formatters, linters and type checkers. The C++ type check is the build of tests/run.sh.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

deploy/dependencies.sh build test lint
files() { git ls-files --cached --others --exclude-standard -z -- "$@"; }

echo 'clang-format'
files '*.cpp' '*.hpp' | xargs -0 clang-format-19 --dry-run --Werror

echo 'include rules'
tests/include_rules.sh

echo 'library headers'
# Newer releases of fmt and CLI11 have moved things out of their smaller headers.
if files '*.cpp' '*.hpp' | xargs -0 grep -nP '#include <(fmt/core\.h|CLI/(?!CLI\.hpp).*)>'; then
  echo "Include <fmt/format.h> or <CLI/CLI.hpp> instead." >&2 && exit 1
fi
if files '*.cpp' '*.hpp' | xargs -0 grep -lZ 'fmt::join' | xargs -0r grep -L '<fmt/ranges.h>' | grep .; then
  echo "These files use fmt::join, so they must include <fmt/ranges.h>." >&2 && exit 1
fi

echo 'shellcheck'
files '*.sh' '*.init' 'deploy/debian/*' .ci/run | xargs -0 shellcheck --external-sources

echo 'flake8 and mypy'
files '*.py' | xargs -0 /usr/bin/python3 -m flake8 --max-line-length 110
files '*.py' | MYPYPATH=tests/support xargs -0 /usr/bin/python3 -m mypy --ignore-missing-imports

echo 'eslint and tsc'
export NODE_PATH=/usr/share/nodejs # Where Debian's modules are, for a Node.js that is not Debian's.
eslint --format unix processor/outputs/web/page tests/outputs/bacnet
tsc --project processor/outputs/web/page/jsconfig.json
tsc --project tests/outputs/bacnet/jsconfig.json

echo 'clang-tidy'
cmake -S . -B build-lint -DCMAKE_CXX_COMPILER=clang++-19 -DCMAKE_CXX_FLAGS=-w \
  -DRATECOUNT_TESTS=ON -DRATECOUNT_FUZZ=ON -DRATECOUNT_BENCHMARKS=ON >/dev/null
run-clang-tidy-22 -quiet -p build-lint -j "$(nproc)" 2>&1 | sed -E '/^$|warnings? generated|^\[ *[0-9]+\/[0-9]+\]/d'
