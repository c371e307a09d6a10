#!/usr/bin/env bash
# Installs the Debian 12 packages that are missing. Usage: dependencies.sh build|run|test|lint|packaging|radio|cross...
set -euo pipefail

build=(
  g++ make cmake pkg-config dpkg-dev file
  libboost1.81-dev libboost-json1.81-dev libboost-url1.81-dev
  libcereal-dev libprotozero-dev libqrencode-dev libcli11-dev libfmt-dev libhowardhinnant-date-dev libjs-chart.js
  libmosquitto-dev mosquitto-dev libpaho-mqtt-dev libpaho-mqttpp-dev
  libpcap-dev libsimdjson-dev libsodium-dev libssl-dev libsvm-dev libtomlplusplus-dev
  tzdata zlib1g-dev
)
run=(
  curl influxdb influxdb-client mosquitto mosquitto-clients
)
test=(
  ninja-build mold procps bsdutils time libtins-dev
  clang-19 libclang-rt-19-dev libgmock-dev libgtest-dev librapidcheck-dev
  nats-server openssl python3 python3-jinja2 python3-jsonschema python3-yaml
  busybox-static chromium docker-compose nodejs prometheus tshark
)
# Other builds of Node.js bring their own npm, and conflict with Debian's.
command -v npm >/dev/null || test+=(npm)
lint=(
  clang-format-19 clang-tidy-19 git shellcheck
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
  cmake g++-aarch64-linux-gnu g++-mips-linux-gnu googletest libfmt-dev make mosquitto mosquitto-clients
  pkg-config python3 qemu-user
)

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
    *) echo "Unknown package set '$set'. Use build, run, test, lint, packaging, radio or cross." >&2 && exit 2 ;;
  esac
done

missing=()
for package in "${wanted[@]}"; do
  [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
done
((${#missing[@]})) || exit 0

as_root=()
((EUID == 0)) || as_root=(sudo)
echo "Installing ${missing[*]}" >&2

# Debian starts a server when it installs it. RateCount runs private ones, so hold that back.
policy=/usr/sbin/policy-rc.d
if [[ ! -e $policy ]]; then
  trap '"${as_root[@]}" rm -f "$policy"' EXIT
  printf '#!/bin/sh\nexit 101\n' | "${as_root[@]}" install -m 755 /dev/stdin "$policy"
fi
"${as_root[@]}" apt-get update -qq >&2
"${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
  apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
