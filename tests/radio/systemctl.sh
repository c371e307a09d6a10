#!/bin/sh
# Stands in for systemd in the guest. It runs the ExecStart lines of the supplied units, with their settings,
# as root and without their restrictions. tests/packaging runs the same units under the real systemd.
set -eu

verb=$1 now=''
for word; do
  case $word in
    --now) now=yes ;;
    *) unit=$word ;;
  esac
done

pid=0
[ ! -e "/tmp/$unit.pid" ] || read -r pid <"/tmp/$unit.pid"

is_active() { grep -qs '^State:.[^Z]' "/proc/$pid/status"; }

stop() {
  ! is_active || kill "$pid"
  while is_active; do sleep 0.1; done
}

start() {
  file=/test/$(echo "$unit" | sed 's/@.*/@/').service
  if [ "$unit" = mosquitto ]; then
    commands='mosquitto -c /etc/mosquitto/mosquitto.conf'
  else
    # systemd splits $NAME into words and keeps ${NAME} whole.
    commands=$(sed -n -e "s/%i/${unit#*@}/g" -e 's|%d|/etc/ratecount|' -e 's/\${[A-Z]*}/"&"/g' -e 's/^ExecStart=//p' "$file")
    set -a
    eval "$(sed -n 's/^EnvironmentFile=\//. \//p' "$file")"
  fi
  if grep -qs '^Type=oneshot' "$file"; then exec sh -ec "$commands"; fi
  setsid sh -c "exec $commands" </dev/null >>"/tmp/$unit.log" 2>&1 &
  echo $! >"/tmp/$unit.pid"
}

case $verb in
  enable) touch "/tmp/$unit.enabled" && if [ -n "$now" ]; then start; fi ;;
  disable) rm "/tmp/$unit.enabled" && if [ -n "$now" ]; then stop; fi ;;
  is-enabled) [ -e "/tmp/$unit.enabled" ] ;;
  start) is_active || start ;;
  is-active) is_active ;;
  kill) kill -s "${2#--signal=}" "$pid" ;;
  restart) stop && start ;;
  *) exit 1 ;;
esac
