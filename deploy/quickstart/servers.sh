# shellcheck shell=bash
# The quick start's private folder, and the processes that must end with it.

declare -A names=()
started=()

open_workplace() {
  work=$(mktemp -d -t ratecount.XXXXXX)
  trap close_workplace EXIT
  trap 'exit 130' INT
  trap 'exit 143' TERM HUP
}

# Newest first, so that the service can still say goodbye to its servers.
close_workplace() {
  trap '' INT TERM HUP PIPE
  local place pid
  for ((place = ${#started[@]} - 1; place >= 0; place--)); do
    pid=${started[place]}
    kill -- "-$pid" 2>/dev/null || kill "$pid" 2>/dev/null || true
    wait "$pid" 2>/dev/null || true
  done
  rm -rf "$work"
}

remember() {
  names[$!]=$1
  started+=("$!")
}

# start_shown COMMAND...: in a process group of its own, so that its children end with it.
start_shown() {
  set -m
  "$@" </dev/null &
  set +m
  remember "${name:-display}"
}

# start NAME COMMAND...: the same, with its output in NAME.log.
start() { name=$1 start_shown "${@:2}" >"$work/$1.log" 2>&1; }

# start_privileged NAME COMMAND...: as root, and in our own process group, since sudo needs the terminal.
start_privileged() {
  local as_root=()
  ((EUID == 0)) || { sudo -v && as_root=(sudo); }
  "${as_root[@]}" "${@:2}" </dev/null &
  remember "$1"
}

# wait_for COMMAND...: until it succeeds, for $patience seconds (0 is for ever). Fails if a process ends.
wait_for() {
  local limit=${patience:-120} since=$SECONDS pid
  until "$@" 2>/dev/null; do
    for pid in "${started[@]}"; do
      [[ -d /proc/$pid ]] && continue
      tail -n 5 "$work/${names[$pid]}.log" >&2 2>/dev/null || true
      fail "${names[$pid]} has stopped. The lines above give the cause."
    done
    if ((limit > 0 && SECONDS - since > limit)); then
      tail -n 5 "$work"/*.log >&2
      fail "'$*' did not happen within $limit seconds. The logs above may tell why."
    fi
    if ((limit > 0)); then sleep 0.1; else sleep 1; fi
  done
}

listens() { (: <"/dev/tcp/127.0.0.1/$1") 2>/dev/null; }

free_port() {
  local port
  while port=$((10000 + RANDOM % 10000)) && listens "$port"; do :; done
  echo "$port"
}

start_mosquitto() {
  mqtt_port=$(free_port)
  cat >"$work/mosquitto.conf" <<EOF
listener $mqtt_port 127.0.0.1
allow_anonymous true
max_queued_messages 1000000
set_tcp_nodelay true
log_type error
log_type warning
log_type subscribe
EOF
  start mosquitto mosquitto -c "$work/mosquitto.conf"
  wait_for listens "$mqtt_port"
}

start_influxdb() {
  influx_port=$(free_port)
  cat >"$work/influxdb.conf" <<EOF
reporting-enabled = false
reporting-disabled = true
bind-address = "127.0.0.1:$(free_port)"
[meta]
dir = "$work/influxdb/meta"
[data]
dir = "$work/influxdb/data"
wal-dir = "$work/influxdb/wal"
[http]
bind-address = "127.0.0.1:$influx_port"
[monitor]
store-enabled = false
EOF
  start influxdb influxd run -config "$work/influxdb.conf"
  wait_for listens "$influx_port"
  influx -host 127.0.0.1 -port "$influx_port" -execute 'CREATE DATABASE ratecount'
}
