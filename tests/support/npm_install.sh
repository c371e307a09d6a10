#!/usr/bin/env bash
# Installs npm packages for a test, once, under .cache/npm, and prints their node_modules folder.
# Use the folder as NODE_PATH; the packages' programs are in its .bin.
# Usage: tests/support/npm_install.sh NAME@VERSION...
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/../.."

(($#)) || { echo "Usage: $0 NAME@VERSION..." >&2 && exit 2; }
for package in "$@"; do
  if [[ ! $package =~ .@[0-9]+\.[0-9]+\.[0-9]+$ ]]; then
    echo "'$package' names no exact version. Write it as NAME@1.2.3." >&2 && exit 2
  fi
done
command -v npm >/dev/null || { echo 'npm is missing. Run deploy/dependencies.sh test.' >&2 && exit 1; }

folder=$PWD/.cache/npm/$(printf '%s' "$*" | tr -c '[:alnum:].@-' _)
mkdir -p "$folder"
# Tests run in parallel: the first one installs, and the others wait for it.
exec {lock}>"$folder/lock"
flock "$lock"
if [[ ! -e $folder/installed ]]; then
  rm -rf "$folder/node_modules"
  echo '{"private": true}' >"$folder/package.json"
  npm install --prefix "$folder" --save-exact --no-package-lock --ignore-scripts --no-audit --no-fund \
    --no-update-notifier --loglevel=error "$@" >&2
  touch "$folder/installed"
fi
echo "$folder/node_modules"
