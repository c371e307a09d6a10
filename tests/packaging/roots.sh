# shellcheck shell=bash
# Minimal Debian systems in a folder. The functions work on the folder that $root names.

# make_root RELEASE [DEBOOTSTRAP_OPTION]...: a base system, in which installing a server does not start it.
make_root() {
  quietly debootstrap --variant=minbase "${@:2}" "$1" "${root:?}" "${DEBIAN_MIRROR:-$(debian_mirror)}"
  cp /etc/hosts "$root/etc/hosts"
  mkdir -p "$root/dev/net"
  mknod -m 600 "$root/dev/net/tun" c 10 200 # The tests make a radio of it.
  printf '#!/bin/sh\nexit 101\n' | install -m 755 /dev/stdin "$root/usr/sbin/policy-rc.d"
}

# in_root [NAME=VALUE]... COMMAND...
# The mounts belong to a namespace that ends with the command, like every process that it started. The folder
# is mounted on itself so that a command in it can make such a namespace too.
in_root() {
  # shellcheck disable=SC2016 # The inner shell expands them.
  unshare --fork --pid --mount --kill-child bash -ec '
    mount --bind "$0" "$0"
    mount -t proc proc "$0/proc"
    mount -t sysfs -o ro sysfs "$0/sys"
    mount -t tmpfs tmpfs "$0/dev/shm"
    mount -t devpts -o newinstance,ptmxmode=666 devpts "$0/dev/pts"
    chroot "$0" env -i HOME=/root PATH=/usr/sbin:/usr/bin LC_ALL=C.UTF-8 DEBIAN_FRONTEND=noninteractive \
      ${http_proxy:+"http_proxy=$http_proxy"} ${no_proxy:+"no_proxy=$no_proxy"} "$@"
    exit' "${root:?}" "$@"
}

install_in_root() {
  quietly in_root apt-get install -y --no-install-recommends "$@"
}
