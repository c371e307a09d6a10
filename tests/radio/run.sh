#!/usr/bin/env bash
# Live capture on Linux's own Wi-Fi stack: boots Debian's kernel under QEMU with simulated radios, once for
# each scenario. Usage: tests/radio/run.sh [FOLDER [sources|tutorial]...]
# FOLDER holds the built programs (default: build/bin).
set -euo pipefail

root=$(cd "$(dirname "$0")/../.." && pwd)
programs=${1:-$root/build/bin}
scenarios=("${@:2}")
((${#scenarios[@]})) || scenarios=(sources tutorial)
work=$root/build-radio
guest=$work/guest
modules=(virtio virtio_ring rfkill cfg80211 libarc4 mac80211 mac80211_hwsim) # In the order of loading.
PATH=$PATH:/usr/sbin:/sbin
# shellcheck source=tests/support/private_apt.sh
source "$root/tests/support/private_apt.sh"

fail() { echo "$1" >&2 && exit 1; }

fetch_kernel() (
  [[ ! -e $work/kernel/complete ]] || return 0
  rm -rf "$work/kernel" "$work/apt"
  mkdir -p "$work/kernel" && cd "$work/kernel"
  package=$(private_apt "$work/apt" amd64 apt-cache depends linux-image-amd64 | awk '/Depends: linux-image/ {print $2}')
  private_apt "$work/apt" amd64 apt-get -qq download "$package"
  patterns=('*/vmlinuz-*')
  for module in "${modules[@]}"; do patterns+=("*/$module.ko"); done
  dpkg-deb --fsys-tarfile ./*.deb | tar -x --wildcards --transform 's|.*/||' "${patterns[@]}"
  rm ./*.deb
  touch complete
)

add_program() {
  strip -o "$guest/bin/$(basename "$1")" "$1"
  ldd "$1" | grep -o '/[^ ]*' | xargs cp --no-clobber --dereference --parents --target-directory "$guest"
}

build_guest() {
  rm -rf "$guest"
  mkdir -p "$guest"/{bin,dev,etc,modules,proc,sys,test,tmp,usr/bin,usr/share/ratecount/examples}
  cp /bin/busybox "$guest/bin"
  for name in bash curl dash flock hostapd install iw mosquitto{,_passwd,_sub} script tcpdump wpa_cli wpa_supplicant; do
    add_program "$(command -v "$name")"
  done
  ln -s dash "$guest/bin/sh"
  add_program "$programs/ratecount"
  add_program "$programs/ratecount-sniffer"
  for order in "${!modules[@]}"; do
    cp "$work/kernel/${modules[order]}.ko" "$guest/modules/$order-${modules[order]}.ko"
  done
  install "$root/tests/radio/init.sh" "$guest/init"
  install "$root/tests/radio/systemctl.sh" "$guest/bin/systemctl"
  install "$root/deploy/systemd/sniffer-setup.sh" "$guest/bin/ratecount-sniffer-setup"
  install "$root/deploy/systemd/server-setup.sh" "$guest/usr/bin/ratecount-setup"
  cp "$root"/tests/radio/{sources,tutorial}.sh "$root"/docs/tutorial.md "$root"/deploy/systemd/{*.service,sniffer.env} "$guest/test"
  cp -r "$root"/deploy/{mosquitto,systemd/setup} "$guest/usr/share/ratecount"
  cp "$root/deploy/examples/ratecount.toml" "$guest/usr/share/ratecount/examples"
  chmod -R a+rX "$guest"
  (cd "$guest" && find . | cpio --quiet -o -H newc -R 0:0) >"$work/initramfs"
}

run_scenario() {
  local log=$work/$1.log
  timeout 900 qemu-system-x86_64 -accel tcg -cpu max -m 768 -nic none -nographic -no-reboot \
    -kernel "$work"/kernel/vmlinuz-* -initrd "$work/initramfs" \
    -append "console=ttyS0 quiet panic=-1 mitigations=off scenario=$1" </dev/null | stdbuf -oL tr -d '\r' >"$log" || true
  if ! grep -q '^all passed$' "$log"; then
    tr -d '\033' <"$log" >&2
    fail "The radio test failed in the scenario '$1'."
  fi
  grep '^ok: ' "$log"
  passed=$((passed + $(grep -c '^ok: ' "$log")))
}

[[ $(uname -m) == x86_64 ]] || fail "The guest runs this machine's programs, so the test needs an x86-64 machine."
[[ -x $programs/ratecount && -x $programs/ratecount-sniffer ]] ||
  fail "The programs are not in $programs. Build them, or name their folder."
"$root/deploy/dependencies.sh" radio
fetch_kernel
build_guest
passed=0
for scenario in "${scenarios[@]}"; do run_scenario "$scenario"; done
echo "radio: $passed passed, 0 failed"
