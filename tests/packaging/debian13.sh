#!/usr/bin/env bash
# Tries the committed tree on a clean Debian 13. Run it as root on any Debian.
# Usage: tests/packaging/debian13.sh [STEP]... [-- CTEST_ARGUMENT...]
#
#   quickstart  the README's first command
#   tests       the README's second command, which gets the arguments after --
#   packages    builds the packages from that build, and installs each in a further clean system
#   boot        the same, and boots that system with two virtual radios
#   shell       a shell in the copy of the tree, to look into a failure
#
# The default is the first three. The system and its build are kept, so a second run compiles only what has
# changed. Delete the folder to start afresh.
#
#   RATECOUNT_ROOT  that folder; default: /var/tmp/ratecount-debian13
#   DEBIAN_MIRROR   default: the one that this machine uses
set -euo pipefail

here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
repository=$(cd "$here/../.." && pwd)
# shellcheck source=tests/packaging/checks.sh
source "$here/checks.sh"
# shellcheck source=tests/packaging/roots.sh
source "$here/roots.sh"
# shellcheck source=tests/support/private_apt.sh
source "$repository/tests/support/private_apt.sh"

steps=()
while (($#)) && [[ $1 != -- ]]; do
  [[ $1 =~ ^(quickstart|tests|packages|boot|shell)$ ]] ||
    fail "unknown step '$1'. Use quickstart, tests, packages, boot or shell."
  steps+=("$1")
  shift
done
ctest_arguments=("${@:2}")
((${#steps[@]})) || steps=(quickstart tests packages)
((EUID == 0)) || fail "debootstrap needs root. Run this through sudo."

root=$(realpath -m "${RATECOUNT_ROOT:-/var/tmp/ratecount-debian13}")
tree=/src/ratecount

in_tree() { in_root env --chdir "$tree" "$@"; }

prepare_root() {
  [[ ! -e $root$tree/.git ]] || return 0
  [[ ! -e $root ]] || fail "$root is not a finished system of this script. Delete it, or set RATECOUNT_ROOT."
  "$repository/deploy/dependencies.sh" packaging
  make_root trixie
  install_in_root ca-certificates git
  git init --quiet "$root$tree"
}

# A checkout touches only the files that differ. The public captures are copied, so the root cannot change them.
copy_tree() {
  git -C "$root$tree" fetch --quiet "$repository" HEAD
  git -C "$root$tree" checkout --quiet --force --detach FETCH_HEAD
  [[ ! -d $repository/../shared ]] || cp -aHu "$repository/../shared" "$root/src/"
}

step_quickstart() {
  in_tree deploy/quickstart.sh --once >"$root/src/quickstart.csv"
  expect_people "$root/src/quickstart.csv"
}
step_tests() {
  local no_skips='' authorities=()
  # npm in the root trusts what npm on this machine trusts, as it must behind a company's proxy.
  if [[ -f ${NODE_EXTRA_CA_CERTS:-} ]]; then
    install -m 644 "$NODE_EXTRA_CA_CERTS" "$root/etc/ssl/npm-authorities.pem"
    authorities=(NODE_EXTRA_CA_CERTS=/etc/ssl/npm-authorities.pem)
  fi
  [[ ! -d $root/src/shared ]] || no_skips=1
  in_tree "RATECOUNT_NO_SKIPS=$no_skips" "${authorities[@]}" tests/run.sh "${ctest_arguments[@]}"
}
step_packages() { try_packages --no-boot; }
step_boot() { try_packages; }
step_shell() { in_tree bash; }

try_packages() {
  in_tree deploy/dependencies.sh build
  quietly in_tree cmake --preset release
  quietly in_tree cmake --build build --parallel "$(nproc)"
  in_tree RATECOUNT_BUILD_DIR=build tests/packaging/run.sh "$@"
}

prepare_root
copy_tree
for step in "${steps[@]}"; do
  echo "== Debian 13: $step (at $SECONDS s)"
  "step_$step"
done
echo "== Debian 13 passed at $(git -C "$root$tree" rev-parse --short HEAD) in $SECONDS s: ${steps[*]}"
