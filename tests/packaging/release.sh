#!/usr/bin/env bash
# Tries what deploy/release.sh has made. Run it as root on Debian (amd64). It downloads a base system and emulates
# arm64, so it is not part of CI.
# Usage: tests/packaging/release.sh [STEP]...
#
#   files  the checksums hold, and the packages of both architectures have the same files and dependencies
#   arm64  installs the packages in a clean system under qemu-user, where they count as those for amd64 do
#   image  the container image counts the same
#   app    the app's folder has this release's version and packages
#
# The default is all four. DEBIAN_MIRROR may name another mirror than this machine's.
set -euo pipefail

here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
repository=$(cd "$here/../.." && pwd)
dist=$repository/build-release/dist
# shellcheck source=tests/packaging/checks.sh
source "$here/checks.sh"
# shellcheck source=tests/packaging/roots.sh
source "$here/roots.sh"
# shellcheck source=tests/support/private_apt.sh
source "$repository/tests/support/private_apt.sh"

(($#)) || set -- files arm64 image app
for step in "$@"; do
  [[ $step =~ ^(files|arm64|image|app)$ ]] || fail "unknown step '$step'. Use files, arm64, image or app."
done
((EUID == 0)) || fail "debootstrap needs root. Run this through sudo."
[[ -e $dist/SHA256SUMS ]] || fail "$dist holds no finished release. Run deploy/release.sh first."
"$repository/deploy/dependencies.sh" build packaging release run

work=$(mktemp -d)
trap 'rm -rf --one-file-system "$work"' EXIT
root=$work/root
version=$(dpkg-deb --field "$dist"/ratecount_*_amd64.deb Version)

count_on_amd64() {
  dpkg-deb -x "$dist/ratecount_${version}_amd64.deb" "$work/amd64"
  mkdir "$work/test"
  "$work/amd64/usr/bin/ratecount" simulate --seed 1 --start 2025-01-06T12:00:00Z --duration 1h \
    -o "$work/test/crowd.pcap"
  "$work/amd64/usr/bin/ratecount" count "$work/test/crowd.pcap" >"$work/counts.csv"
  expect_people "$work/counts.csv"
}

# What must not differ between architectures. The lowest versions of the dependencies may.
contents_of() {
  dpkg-deb --fsys-tarfile "$1" | tar -t
  dpkg-deb --field "$1" Depends | sed 's/ ([^)]*)//g; s/, /\n/g' | sort -u
}

try_files() {
  cd "$dist"
  sha256sum --check --quiet SHA256SUMS
  diff <(cut -c67- SHA256SUMS | sort) <(find . -type f ! -name SHA256SUMS -printf '%P\n' | sort)
  for package in ratecount ratecount-sniffer; do
    expect arm64 dpkg-deb --field "${package}_${version}_arm64.deb" Architecture
    diff <(contents_of "${package}_${version}_amd64.deb") <(contents_of "${package}_${version}_arm64.deb")
  done
}

# Systemd tells the kernel about qemu-user-static. Without it, this does so until the step ends.
emulate_arm64() {
  [[ ! -e /proc/sys/fs/binfmt_misc/qemu-aarch64 ]] || return 0
  formats=$(mktemp -d)
  mount -t binfmt_misc binfmt_misc "$formats"
  trap 'umount "$formats" && rmdir "$formats"' EXIT
  [[ ! -e $formats/qemu-aarch64 ]] || return 0
  cat /usr/lib/binfmt.d/qemu-aarch64.conf >"$formats/register"
  trap 'echo -1 >"$formats/qemu-aarch64" && umount "$formats" && rmdir "$formats"' EXIT
}

try_arm64() {
  emulate_arm64
  make_root "$(debian_release)" --arch=arm64
  cp -r "$work/test" "$root/"
  cp "$here"/{checks,plugin_and_sniffer}.sh "$dist"/*_arm64.deb "$root/test/"
  install_in_root /test/ratecount{,-sniffer}_"$version"_arm64.deb
  expect aarch64 in_root uname -m
  in_root ratecount count /test/crowd.pcap | diff - "$work/counts.csv"
  in_root ratecount check --config /etc/ratecount/ratecount.toml

  install_in_root mosquitto mosquitto-clients
  in_root /test/plugin_and_sniffer.sh "$(free_port)"
}

free_port() { python3 -c 'import socket; print(socket.create_server(("127.0.0.1", 0)).getsockname()[1])'; }

try_image() {
  gunzip -c "$dist/ratecount_${version}_amd64.image.tar.gz" >"$work/image.tar" # Buildah 1.28 cannot.
  container=$(buildah from --quiet "docker-archive:$work/image.tar")
  trap 'buildah rm "$container" >/dev/null' EXIT
  expect "uid=900(ratecount)" buildah run "$container" id
  buildah run --volume "$work/test:/test:ro" "$container" ratecount count /test/crowd.pcap |
    diff - "$work/counts.csv"
}

try_app() {
  cd "$dist/home-assistant/ratecount"
  grep -qx "version: \"\\?$version\"\\?" config.yaml || fail "the app's config.yaml does not have the version $version"
  for package in ratecount_"$version"_{amd64,arm64}.deb; do cmp "$package" "$dist/$package"; done
}

umask 022
count_on_amd64
for step in "$@"; do
  echo "== $step (at $SECONDS s)"
  ("try_$step")
done
echo "== The release passed in $SECONDS s: $*"
