#!/usr/bin/env bash
# From nothing to a count, on private servers that end with this script.
set -euo pipefail

usage() {
  cat <<'EOF'
Usage: deploy/quickstart.sh [--capture FILE | --interface NAME] [--listen ADDRESS] [--bacnet ADDRESS:PORT] [--once]

Installs what is missing, builds RateCount, and runs Mosquitto, InfluxDB, the service and a sniffer on
loopback in a private folder. Without an input it counts a simulated crowd, and lets you calibrate one
of its rooms with head counts.

  --capture FILE          replay a pcap, pcapng or .gz capture
  --interface NAME        listen on a Wi-Fi interface in monitor mode
  --listen ADDRESS        serve the page on this IPv4 address of the machine, so that a phone can open it
                          with the token that is printed
  --bacnet ADDRESS:PORT   also offer the counts as BACnet device 1001, such as at 127.0.0.2:47808
  --once                  print the counts from InfluxDB and exit

Set RATECOUNT_BUILD_DIR to use the programs of an existing build.
EOF
}

say() { echo "$*" >&2; }
fail() { say "quickstart: $*" && exit 1; }

capture='' interface='' listen=127.0.0.1 bacnet='' once=false
while (($#)); do
  [[ $1 != --*=* ]] || set -- "${1%%=*}" "${1#*=}" "${@:2}"
  case $1 in
    --capture | --interface | --listen | --bacnet)
      [[ -n ${2:-} ]] || fail "$1 needs a value. See --help."
      [[ $1 == --listen || $1 == --bacnet || -z $capture$interface ]] ||
        fail "there is more than one input. Give one --capture or one --interface."
      printf -v "${1#--}" %s "$2"
      shift
      ;;
    --once) once=true ;;
    -h | --help) usage && exit ;;
    *) fail "unknown argument '$1'. See --help." ;;
  esac
  shift
done
[[ -z $capture || -r $capture ]] || fail "cannot read the capture $capture. Check its path."
[[ $listen =~ ^[0-9]+(\.[0-9]+){3}$ && $listen != 0.0.0.0 ]] || fail "--listen needs an IPv4 address. See: hostname -I"
[[ $bacnet =~ ^([0-9.]+:[0-9]+)?$ ]] || fail "--bacnet needs an IPv4 address and a port, such as 127.0.0.2:47808."

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
PATH=$PATH:/usr/sbin
# shellcheck source=deploy/quickstart/servers.sh
source "$root/deploy/quickstart/servers.sh"
# shellcheck source=deploy/quickstart/half_year.sh
source "$root/deploy/quickstart/half_year.sh"
# shellcheck source=deploy/quickstart/head_counts.sh
source "$root/deploy/quickstart/head_counts.sh"

build() {
  "$root/deploy/dependencies.sh" build run
  say "Building. The first time takes a few minutes."
  cmake -S "$root" --preset release >/dev/null
  cmake --build "$root/build" --parallel "$(nproc)" --target ratecount ratecount-sniffer | sed -un 's/Built target/built/p' >&2
}

write_config() {
  cat <<EOF
site = "quickstart"
[mqtt]
url = "tcp://127.0.0.1:$mqtt_port"
[influxdb]
url = "http://127.0.0.1:$influx_port"
database = "ratecount"
[http]
listen = "$listen:$page_port"
open_to = ["127.0.0.0/8", "$listen"]  # This machine, whose requests to that address also come from it.
token_file = "token"
EOF
  [[ -n $capture$interface ]] || cat "$root/deploy/quickstart/simulated.toml"
  [[ -z $bacnet ]] || printf '[bacnet]\nlisten = "%s"\ndevice = 1001\n' "$bacnet"
}

# sniff SENSOR OPTION...
sniff() { exec "${sniffer[@]}" --sensor "$@"; }

# simulate AREA OPTION...: the areas are those of simulated.toml.
simulate() {
  declare -A crowds=(
    [library]='--seed 1 --people 60'
    [cafe]='--seed 2 --people 25 --stay 30m'
    [hall]='--seed 3 --people 90 --stay 1h'
    [office]='--seed 4 --people 12 --stay 3h'
  )
  local crowd
  read -ra crowd <<<"${crowds[$1]}"
  "$bin/ratecount" simulate "${crowd[@]}" --fixed-devices 0 "${@:2}" 2>>"$work/simulate.log"
}

replay_past_day() { simulate "$1" --start "$((began - 86400))" --duration 24h | sniff "$1" --read -; }
play_live() { sniff "$1" --read - --speed 1 < <(simulate "$1" --start now --duration 30d); }

metric() {
  curl -fsS --noproxy '*' "http://$listen:$page_port/metrics" | awk -v name="ratecount_$1{" 'index($0, name) == 1 { printf "%d", $2 }'
}

# Replayed rows must have left for the broker too, or the terminal would show them as live ones.
stored_since() { (($(metric clock_seconds) > $1 && $(metric influxdb_waiting) + $(metric mqtt_waiting) == 0)); }
has_rows() { [[ -n $(stored_rows) ]]; }

stored_rows() {
  influx -host 127.0.0.1 -port "$influx_port" -database ratecount -precision rfc3339 -format csv -execute \
    'SELECT area, devices, devices_sd, people, people_low, people_high, occupied, bursts, status FROM occupancy' |
    cut -d, -f2-
}

show_counts() {
  mosquitto_sub -h 127.0.0.1 -p "$mqtt_port" -q 1 -t 'ratecount/quickstart/occupancy/+' > >(
    sed -uE 's/.*"time":"([^"]*)","area":"([^"]*)".*"people":([^,]*),"people_low":([^,]*),"people_high":([^,]*),.*"status":"([^"]*)".*/\1 \3 \4 \5 \6 \2/' |
      while read -r time people low high status area; do
        truth=''
        [[ $area != Café ]] || truth="  (truly $(true_people "$(date -d "$time" +%s)"))"
        printf -v name '%s%*s' "$area" "$((13 - ${#area}))" '' # %-13s would count bytes, not letters.
        if [[ $status == no_data ]]; then
          printf '%s  %s no data\n' "$time" "$name"
        else
          LC_ALL=C printf '%s  %s %5.1f people (%.0f to %.0f)  %s\n' "$time" "$name" "$people" "$low" "$high" "$status$truth"
        fi
      done
  )
}

if [[ -n ${RATECOUNT_BUILD_DIR:-} ]]; then "$root/deploy/dependencies.sh" run; else build; fi
bin=$(cd "${RATECOUNT_BUILD_DIR:-$root/build}/bin" && pwd)

open_workplace
start_mosquitto
start_influxdb
page_port=8080
! listens "$page_port" || page_port=$(free_port)
od -An -N16 -tx1 /dev/urandom | tr -d ' \n' >"$work/token"
if [[ -n $capture$interface ]] || $once; then write_config; else write_config | half_year_config; fi >"$work/ratecount.toml"
"$bin/ratecount-sniffer" --create-key "$work/site.key" >"$work/key.log" 2>&1
sniffer=("$bin/ratecount-sniffer" --broker "tcp://127.0.0.1:$mqtt_port" --site quickstart --key-file "$work/site.key")
start service "$bin/ratecount" serve --config "$work/ratecount.toml"
service_pid=$!
wait_for grep -q 'listening on' "$work/service.log"

began=$(date +%s)
areas=(library cafe hall office)
if [[ -n $interface ]]; then
  start_privileged sniffer "${sniffer[@]}" --sensor sniffer --interface "$interface"
  wait_for grep -q 'is reporting\|hears nothing' "$work/service.log"
  say "Listening on $interface. The first count comes within about four minutes."
  ! $once || patience=300 wait_for has_rows
else
  if [[ -n $capture ]]; then
    say "Replaying $capture."
    $once || { start_shown show_counts && wait_for grep -q 'occupancy/+' "$work/mosquitto.log"; }
    (sniff sniffer --read "$capture")
  else
    say "Simulated crowd: no real person is counted here. Replaying its past $($once && echo day || echo 'half year')."
    $once || replay_half_year
    for area in "${areas[@]}"; do replay_past_day "$area" 2>>"$work/replay.log" || fail "$(<"$work/replay.log")"; done
  fi
  wait_for stored_since "$(date +%s)"
fi

if $once; then
  has_rows || fail "no counts were stored. Check that the input holds probe requests."
  stored_rows
  exit
fi

[[ -n $capture ]] || start_shown show_counts
page=http://$listen:$page_port/
say "The live page: $page   Ctrl-C stops everything."
[[ $listen == 127.* ]] || say "Other machines need the token, which this link gives them: $page#token=$(<"$work/token")"
if [[ -n $bacnet ]]; then
  say "BACnet device 1001 is at $bacnet. These points give the people:"
  "$bin/ratecount" check --config "$work/ratecount.toml" --points | grep '/people,' | cut -d, -f2-4 >&2
fi
if [[ -n ${DISPLAY:-}${WAYLAND_DISPLAY:-} ]] && ((EUID != 0)) && command -v xdg-open >/dev/null; then
  setsid -f xdg-open "$page" >/dev/null 2>&1
fi
if [[ -z $capture$interface ]]; then
  for area in "${areas[@]}"; do start "$area" play_live "$area"; done
  say "Its report on half a year: $page?view=report&from=$(date -d '90 days ago' +%F)&compare_from=$(date -d '181 days ago' +%F)"
  say "Its public page: $page?view=public"
  say "The simulated crowd now goes on live, with a count every minute. The live count starts cold,"
  say "so it may say 'no data' at first. For ten minutes it is marked partial and reads low."
  explain_head_counts "$page"
  patience=0 wait_for answer_enter_key 3>&2
elif [[ -n $interface ]]; then
  say "The area is not calibrated. Count the people around you, and tap the number in here:"
  say "  $page?area=all&view=count#token=$(<"$work/token")"
else
  say "A replay is history, so the page has no count for now. Its chart is at $page?area=all"
  say "If you know how many people were there at some time of the capture's last day, send that head count:"
  say "  curl -H 'Authorization: Bearer $(<"$work/token")' ${page}api/v1/headcounts \\"
  say "    -d '{\"area\": \"all\", \"people\": 12, \"time\": \"$(stored_rows | tail -n 1 | cut -d, -f1)\"}'"
fi
patience=0 wait_for false
