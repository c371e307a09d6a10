#!/usr/bin/env bash
# Installs the packages that are missing. Usage: dependencies.sh [--list] SET...
# The sets are build, run, test, lint, packaging, radio, cross, release and mosquitto21. --list only prints their packages.
#
# 'a|b' stands for the first of those packages that this system has or offers. What apt cannot supply is named
# in a warning, which is no failure: it may have been installed in another way.
set -euo pipefail

build=(
  g++ make cmake pkg-config dpkg-dev file
  # Debian 12's default Boost is too old, and later systems have no 1.81.
  'libboost1.81-dev|libboost-dev' 'libboost-json1.81-dev|libboost-json-dev' 'libboost-url1.81-dev|libboost-url-dev'
  libprotozero-dev libqrencode-dev libcli11-dev libfmt-dev libhowardhinnant-date-dev libjs-chart.js
  libmosquitto-dev mosquitto-dev libpaho-mqtt-dev libpaho-mqttpp-dev
  libpcap-dev libsimdjson-dev libsodium-dev libsqlite3-dev libssl-dev libsvm-dev libtomlplusplus-dev
  libabsl-dev libcurl4-openssl-dev libexpat1-dev libzip-dev tzdata 'tzdata-legacy|tzdata' zlib1g-dev
)
run=(
  curl influxdb influxdb-client mosquitto mosquitto-clients
)
test=(
  ninja-build mold procps bsdutils iproute2 time libtins-dev
  clang-19 libclang-rt-19-dev libgmock-dev libgtest-dev librapidcheck-dev
  nats-server openssl python3 python3-aiosmtpd python3-jsonschema python3-xlsxwriter python3-yaml
  busybox-static chromium docker-compose nodejs prometheus sqlite3 tshark zbar-tools
)
# Other builds of Node.js bring their own npm, and conflict with Debian's.
command -v npm >/dev/null || test+=(npm)
lint=(
  clang-format-19 clang-tidy-22 git shellcheck
  flake8 mypy
  eslint node-typescript
)
packaging=(
  debootstrap e2fsprogs git qemu-system-x86
)
radio=(
  busybox-static cpio hostapd iw mosquitto mosquitto-clients qemu-system-x86 tcpdump wpasupplicant
)
cross=(
  cmake g++-mips-linux-gnu googletest libfmt-dev make pkg-config qemu-user
)
release=(
  buildah g++-aarch64-linux-gnu git ninja-build qemu-user-static
)
mosquitto21=(
  libcjson-dev
)

list=false
[[ ${1:-} != --list ]] || { list=true && shift; }
wanted=()
for set in "$@"; do
  case $set in
    build) wanted+=("${build[@]}") ;;
    run) wanted+=("${run[@]}") ;;
    test) wanted+=("${test[@]}") ;;
    lint) wanted+=("${lint[@]}") ;;
    packaging) wanted+=("${packaging[@]}") ;;
    radio) wanted+=("${radio[@]}") ;;
    cross) wanted+=("${cross[@]}") ;;
    release) wanted+=("${release[@]}") ;;
    mosquitto21) wanted+=("${mosquitto21[@]}") ;;
    *) echo "Unknown package set '$set'. Use build, run, test, lint, packaging, radio, cross, release or mosquitto21." >&2 && exit 2 ;;
  esac
done
if $list; then printf '%s\n' "${wanted[@]}" && exit 0; fi

# AppArmor may keep Mosquitto out of the private folders of the quick start and the tests.
advise_on_apparmor() {
  local profiles=/etc/apparmor.d rules
  [[ -e $profiles/mosquitto && ! -e $profiles/disable/mosquitto ]] || return 0
  ! grep -qs ratecount-checkout $profiles/local/mosquitto || return 0
  rules=$(realpath "$(dirname "${BASH_SOURCE[0]}")/apparmor/ratecount-checkout")
  cat >&2 <<EOF
This system has an AppArmor profile for Mosquitto. If Mosquitto cannot open its configuration, run this as root:
  cp '$rules' $profiles/local/
  echo 'include <local/ratecount-checkout>' >>$profiles/local/mosquitto
  apparmor_parser --replace $profiles/mosquitto
EOF
}
[[ " $* " != *" run "* ]] || advise_on_apparmor

advise() {
  cat >&2 <<EOF
$1 Unless you have done so already, install the equivalents of these Debian packages:
$(printf '%s\n' "${@:2}" | sed 's/.*|//' | sort -u | xargs | fold -sw 100 | sed 's/^/  /')
The build needs at least GCC 12, CMake 3.25 and Boost 1.81. See docs/install.md.
EOF
}

if ! command -v apt-get >/dev/null; then
  advise "This system has no apt, so nothing was installed." "${wanted[@]}"
  exit 0
fi

# A package also counts as installed when another one provides it.
declare -A installed=()
while read -r name; do installed[$name]=1; done < <(
  dpkg-query -W -f '${db:Status-Status} ${Package},${Provides}\n' | sed -n 's/ *([^)]*)//g; s/^installed //p' |
    tr -s ', ' '\n'
)

# Sorts what is wanted and not installed into `missing`, which apt offers, and `unavailable`.
choose_packages() {
  local choice name offers
  offers=" $(printf '%s\n' "${wanted[@]}" | tr '|' '\n' | LC_ALL=C xargs apt-cache policy 2>/dev/null |
    awk '/^[^ ]/ { name = substr($1, 1, length($1) - 1) } /^  Candidate: [0-9]/ { printf "%s ", name }')"
  missing=() unavailable=()
  for choice in "${wanted[@]}"; do
    for name in ${choice//|/ }; do
      [[ -z ${installed[$name]:-} ]] || continue 2
      if [[ $offers == *" $name "* ]]; then missing+=("$name") && continue 2; fi
    done
    unavailable+=("$choice")
  done
}

# apt is slow to answer, so it is not asked when every first choice is installed.
complete=true
for choice in "${wanted[@]}"; do [[ -n ${installed[${choice%%|*}]:-} ]] || complete=false; done
! $complete || exit 0
choose_packages
((${#missing[@]} + ${#unavailable[@]})) || exit 0

as_root=()
if ((EUID != 0)); then
  if ! command -v sudo >/dev/null; then
    echo "Packages are missing, and there is no sudo. Run this as root first: $0 $*" >&2
    exit 1
  fi
  as_root=(sudo)
fi
"${as_root[@]}" apt-get update -qq >&2
choose_packages
((${#unavailable[@]} == 0)) ||
  advise "apt does not offer everything. On Ubuntu, check that 'universe' is enabled." "${unavailable[@]}"
((${#missing[@]})) || exit 0

echo "Installing ${missing[*]}" >&2
# Debian starts a server when it installs it. RateCount runs private ones, so hold that back.
policy=/usr/sbin/policy-rc.d
if [[ ! -e $policy ]]; then
  trap '"${as_root[@]}" rm -f "$policy"' EXIT
  printf '#!/bin/sh\nexit 101\n' | "${as_root[@]}" install -m 755 /dev/stdin "$policy"
fi
"${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
  apt-get -o DPkg::Lock::Timeout=300 -o DPkg::Use-Pty=0 install -y -qq --no-install-recommends "${missing[@]}" >&2
