#!/usr/bin/env bash
# Builds the committed tree from a fresh clone, removes the clone, and tries what was installed and packaged.
# Run it as root on Debian (amd64). It downloads a base system of the same release, so it is not part of CI.
# Usage: tests/packaging/run.sh [--no-boot]
#
#   RATECOUNT_BUILD_DIR  use this finished build instead of a clone
#   DEBIAN_MIRROR        default: the one that this machine uses
set -euo pipefail

here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
repository=$(cd "$here/../.." && pwd)
# shellcheck source=tests/packaging/checks.sh
source "$here/checks.sh"
# shellcheck source=tests/packaging/roots.sh
source "$here/roots.sh"
# shellcheck source=tests/support/private_apt.sh
source "$repository/tests/support/private_apt.sh"

steps=(build_and_package try_prefix try_packages try_units_and_manuals)
case $* in
  '') steps+=(try_booted) ;;
  --no-boot) ;;
  *) fail "unknown argument '$*'. The only option is --no-boot." ;;
esac
((EUID == 0)) || fail "debootstrap needs root. Run this through sudo."
"$repository/deploy/dependencies.sh" build packaging

work=$(mktemp -d)
trap 'rm -rf --one-file-system "$work"' EXIT
prefix=$work/prefix
root=$work/root

build_and_package() {
  local build=${RATECOUNT_BUILD_DIR:-$work/clone/build}
  build=$(realpath -m "$build")
  if [[ -z ${RATECOUNT_BUILD_DIR:-} ]]; then
    git clone --quiet "file://$repository" "$work/clone"
    cd "$work/clone"
    quietly cmake --preset release
    CCACHE_BASEDIR=$PWD quietly cmake --build --preset release
  fi
  cd "$work"
  quietly cpack -G DEB --config "$build/CPackConfig.cmake"
  quietly cmake --install "$build" --prefix "$prefix"
  rm -rf "$work/clone"
  du -h ./*.deb
}

try_prefix() {
  "$prefix/bin/ratecount" simulate --seed 1 --start 2025-01-06T12:00:00Z --duration 1h -o crowd.pcap
  "$prefix/bin/ratecount" count crowd.pcap >counts.csv
  expect_people counts.csv

  quietly cmake -S "$prefix/share/ratecount/examples/engine" -B example -DCMAKE_PREFIX_PATH="$prefix"
  quietly cmake --build example
  expect "minute 45: 12 devices" example/count_phones
}

# Each package goes into a root without the other, which could hide a missing dependency.
try_packages() {
  make_root "$(debian_release)"
  mkdir "$root/test"
  cp crowd.pcap "$here"/{checks,guest}.sh "$root/test/"
  cp ratecount_*.deb "$root/test/ratecount.deb"
  cp ratecount-sniffer_*.deb "$root/test/ratecount-sniffer.deb"

  install_in_root /test/ratecount-sniffer.deb
  expect '"id":' in_root ratecount-sniffer --read /test/crowd.pcap --print
  quietly in_root apt-get autopurge -y ratecount-sniffer

  install_in_root /test/ratecount.deb
  in_root ratecount count /test/crowd.pcap | diff - counts.csv
  in_root ratecount check --config /etc/ratecount/ratecount.toml
}

try_units_and_manuals() {
  install_in_root /test/ratecount-sniffer.deb man-db systemd-sysv udev
  local unit warnings
  for unit in ratecount ratecount-sniffer ratecount-monitor@wlan1; do
    warnings=$(in_root systemd-analyze verify "$unit.service" 2>&1) || fail "$warnings"
    [[ -z $warnings ]] || fail "$warnings"
    in_root SYSTEMD_COLORS=0 systemd-analyze security --offline=true --threshold=20 "$unit.service" | tail -n 1
  done
  expect "--estimator" in_root man ratecount
  expect "--interface NAME" in_root man ratecount-sniffer
}

try_booted() {
  install_in_root curl kmod linux-image-amd64 mosquitto mosquitto-clients
  rm "$root/usr/sbin/policy-rc.d"
  cat >"$root/etc/systemd/system/guest.service" <<'EOF'
[Unit]
Requires=multi-user.target
After=multi-user.target
SuccessAction=poweroff-force
FailureAction=poweroff-force
[Service]
Type=oneshot
ExecStart=/test/guest.sh
StandardOutput=tty
TTYPath=/dev/ttyS1
EOF
  quietly mkfs.ext4 -d "$root" disk.img 3G
  timeout 15m qemu-system-x86_64 -accel tcg -m 1G -nic none -display none -no-reboot \
    -serial file:console.log -serial file:guest.log -drive file=disk.img,format=raw,if=virtio \
    -kernel "$root/vmlinuz" -initrd "$root/initrd.img" \
    -append "root=/dev/vda rw console=ttyS0 quiet panic=-1 net.ifnames=0 systemd.unit=guest.service" || true
  cat guest.log
  grep -q "^guest passed" guest.log || fail "the booted system failed. Its console: $(tail -n 30 console.log)"
}

for step in "${steps[@]}"; do
  echo "== ${step//_/ }"
  $step
done
echo "All packaging checks passed."
