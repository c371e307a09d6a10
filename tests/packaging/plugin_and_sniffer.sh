#!/usr/bin/env bash
# Runs in a system with both packages and Mosquitto: the sniffer publishes, and the plugin counts.
# Usage: plugin_and_sniffer.sh FREE_PORT
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")"
# shellcheck source=tests/packaging/checks.sh
source ./checks.sh
port=$1

printf '%s\n' 'site = "campus"' 'http.enabled = false' >site.toml
printf '%s\n' 'user root' "listener $port 127.0.0.1" 'allow_anonymous true' 'log_type error' \
  'plugin /usr/lib/ratecount/ratecount_mosquitto.so' "plugin_opt_config $PWD/site.toml" >mosquitto.conf
mosquitto -c mosquitto.conf &
trap 'kill $!' EXIT

# One probe request, whose pseudonym under the key 000102...1f the sniffer's portable tests know too.
printf '%02x' {0..31} >site.key
tr -d ' \n' <<'HEX' | tr a-f A-F | basenc --base16 -d >probe.pcap
d4c3b2a1 0200 0400 00000000 00000000 ffff0000 69000000  3068f265 00000000 18000000 18000000
4000 0000 ffffffffffff daa1190b2c3d ffffffffffff 3012
HEX

# subscribe TOPIC OPTION...: the broker keeps the topic's messages from the first call on.
subscribe() { mosquitto_sub -h 127.0.0.1 -p "$port" -c -i "$1" -q 1 -t "ratecount/$1" "${@:2}"; }
replay() {
  timeout 300 ratecount-sniffer --read "$1" --broker "tcp://127.0.0.1:$port" --site "$2" --sensor ap \
    --key-file site.key
}

for _ in {1..300}; do subscribe other/probes/ap -E 2>/dev/null && break; sleep 0.1; done
replay probe.pcap other
expect '"id":"735fa4237aa50d08"' subscribe other/probes/ap -C 1 -W 60

subscribe campus/occupancy/all -E
replay crowd.pcap campus
grep -m 1 -E '"people":[1-9]' <(subscribe campus/occupancy/all -W 120) || fail "the plugin counted nobody"
