#!/bin/busybox sh
# shellcheck shell=dash
# The guest's first process. It loads the simulated radios, and runs the scenario that the kernel's command
# line names. A scenario calls boot, and ends the test with fail if a check does not hold.

/bin/busybox --install -s /bin
export PATH=/bin:/usr/bin
echo

fail() {
  tail -n 25 /tmp/*.log
  echo "FAILED: $1"
  poweroff -f
}

# await DESCRIPTION COMMAND...
await() {
  local description="$1" deadline=$(($(date +%s) + 300))
  shift
  until "$@" >/dev/null 2>&1; do
    [ "$(date +%s)" -lt $deadline ] || fail "$description"
    sleep 0.3
  done
}

check() { await "$@" && echo "ok: $1"; }

# boot NUMBER_OF_RADIOS
boot() {
  mount -t proc proc /proc && mount -t sysfs sys /sys && mount -t devtmpfs dev /dev
  printf 'root:x:0:0::/:/bin/sh\nnobody:x:65534:65534::/:/bin/false\n' >/etc/passwd
  ln -s /proc/self/fd /dev/fd && ln -s fd/0 /dev/stdin
  mkdir /dev/pts && mount -t devpts pts /dev/pts
  ip link set lo up
  for module in /modules/*.ko; do
    case $module in
      *hwsim.ko) insmod "$module" radios="$1" ;;
      *) insmod "$module" ;;
    esac || fail "$module loads"
  done
}

# start_access_point INTERFACE NAME [CHANNEL]
start_access_point() {
  printf 'interface=%s\nssid=%s\nchannel=%s\nhw_mode=g\nctrl_interface=/tmp/hostapd\n' "$1" "$2" "${3:-6}" >"/tmp/$1.conf"
  hostapd "/tmp/$1.conf" >"/tmp/$1.log" 2>&1 &
  echo $! >"/tmp/$1.pid"
  await "hostapd starts on $1" grep -q AP-ENABLED "/tmp/$1.log"
}

# shellcheck source=/dev/null
. "/test/${scenario:?}.sh"
echo "all passed"
poweroff -f
