# shellcheck shell=dash
# Every way to listen on one machine. Five simulated radios share channel 6:
#   wlan0     an access point, with the monitor mon0 beside it
#   wlan1     a neighbour's access point, whose beacons mon0 hears; with the monitor mon1
#   wlan2-4   stations that scan from a new random address each time
# Three sniffers listen, each for an area of its own: on mon0, on hostapd's socket, and to tcpdump on mon1.

add_monitor() { iw phy "phy$1" interface add "mon$1" type monitor && ip link set "mon$1" up; }

start_stations() {
  printf 'ctrl_interface=/tmp/wpa\npreassoc_mac_addr=1\nrand_addr_lifetime=0\n' >/tmp/wpa.conf
  wpa_supplicant -i wlan2 -c /tmp/wpa.conf -N -i wlan3 -c /tmp/wpa.conf -N -i wlan4 -c /tmp/wpa.conf \
    >/tmp/wpa.log 2>&1 &
  await "the stations start" wpa_cli -p /tmp/wpa -i wlan4 ping
}

start_service() {
  mosquitto -p 1883 >/tmp/mosquitto.log 2>&1 &
  await "the broker starts" mosquitto_sub -h 127.0.0.1 -t ratecount -E
  mosquitto_sub -h 127.0.0.1 -q 1 -v -t 'ratecount/#' >/tmp/mqtt.log &
  printf 'site = "lab"\nstate_dir = "state"\n[mqtt]\nurl = "tcp://127.0.0.1:1883"\n' >/tmp/site.toml
  for name in monitor hostapd stream; do
    printf '[[area]]\nname = "%s"\nsensors = ["%s"]\nestimator = "paper"\nwindow = "2s"\nstep = "2s"\n' $name $name
  done >>/tmp/site.toml
  ratecount serve --config /tmp/site.toml >/tmp/serve.log 2>&1 &
  await "the service starts" grep -q 'lab/service online' /tmp/mqtt.log
}

# sniff SENSOR OPTION...
sniff() {
  local sensor="$1"
  shift
  exec ratecount-sniffer "$@" --broker tcp://127.0.0.1 --site lab --sensor "$sensor" \
    --key-file /tmp/site.key 2>"/tmp/sniffer-$sensor.log"
}

messages() { grep "^ratecount/lab/$1 " /tmp/mqtt.log; }
hears() { messages "probes/$1" | tail -n 1 | grep -qv '"hearing":false'; }
is_deaf() { messages "probes/$1" | tail -n 1 | grep -q '"hearing":false'; }
pseudonyms() { messages "probes/$1" | grep -o '"id":"[0-9a-f]*"'; }
addresses() { pseudonyms "$1" | sort -u; }
has_bursts() { [ "$(messages "occupancy/$1" | grep -o '"bursts":[0-9]*' | awk -F: '{n += $2} END {print n}')" = "$2" ]; }
has_windows() { [ "$(messages "occupancy/$1" | wc -l)" -ge "$2" ]; }
has_addresses() { [ "$(addresses "$1" | wc -l)" = "$2" ]; }

# Each scan asks for three networks, "lab" among them, and so sends three frames.
start_scan() { wpa_cli -p /tmp/wpa -i "$1" scan freq=2437 ssid 6c6162 ssid 6f6e65 ssid 74776f | grep -q OK; }

scan() {
  for station in wlan2 wlan3 wlan4; do
    await "$station scans" start_scan $station
    scans=$((scans + 1))
  done
  await "the scans are heard" has_addresses monitor $scans
}

# The total is read two windows after it was reached, so that a burst too many would show.
check_bursts() {
  local windows
  for area in monitor hostapd stream; do await "$area: the scans are counted" has_bursts $area $scans; done
  windows=$(messages occupancy/stream | wc -l)
  await "more windows close" has_windows stream $((windows + 2))
  for area in monitor hostapd stream; do check "$area: $scans scans are $scans bursts" has_bursts $area $scans; done
}

scans=0
boot 5
start_access_point wlan0 lab
start_access_point wlan1 neighbour
ratecount-sniffer --check >/tmp/check.log
check "--check gives the command that adds a monitor" grep -q 'iw phy phy0 interface add mon0 type monitor' /tmp/check.log
add_monitor 0
add_monitor 1
start_stations
start_service

ratecount-sniffer --create-key /tmp/site.key 2>/dev/null
sniff monitor --interface mon0 &
monitor_pid=$!
sniff hostapd --hostapd /tmp/hostapd/wlan0 &
tcpdump -Z root -i mon1 -U -w - 2>/tmp/tcpdump.log | sniff stream --stream - &
for sensor in monitor stream; do check "$sensor: hears in an empty room" hears $sensor; done
check "hostapd: has no data before its first probe" is_deaf hostapd
check "the sniffer has become nobody" grep -q '^Uid:.65534' /proc/$monitor_pid/status
ratecount-sniffer --report >/tmp/report.log 2>/tmp/report-progress.log &
report_pid=$!
await "the report listens" grep -q listening /tmp/report-progress.log

scan
scan
check "hostapd: hears once it has had a probe" hears hostapd
check_bursts
kill -TERM $report_pid
check "--report names the driver" grep -q 'driver mac80211_hwsim, link type .*: hears' /tmp/report.log
check "--report counts the scans" grep -q "probe requests  $((3 * scans)) from $scans addresses" /tmp/report.log
check "the monitor hears all three frames of a scan" [ "$(pseudonyms monitor | wc -l)" = $((3 * scans)) ]
check "no record has a sequence number" [ "$(grep -c '"seq"' /tmp/mqtt.log)" = 0 ]
check "both sources give the same pseudonyms" [ "$(addresses monitor)" = "$(addresses hostapd)" ]

iw dev mon0 del
check "a deleted interface is reported" is_deaf monitor
kill "$(cat /tmp/wlan0.pid)"
check "a stopped hostapd is reported" is_deaf hostapd
start_access_point wlan0 lab
add_monitor 0
check "capture resumes on the new interface" hears monitor
check "the new hostapd is attached to" hears hostapd
scan
check_bursts
