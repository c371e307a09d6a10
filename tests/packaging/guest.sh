#!/usr/bin/env bash
# Runs inside the system that run.sh boots. It follows docs/install.md, with two virtual radios.
set -euo pipefail
# shellcheck source=tests/packaging/checks.sh
source /test/checks.sh
trap '(($? == 0)) || journalctl --no-pager -n 60 -u "ratecount*" -u mosquitto' EXIT

records() {
  curl -s http://127.0.0.1:8080/metrics | awk '/^ratecount_sensor_records_total/ { n += $2 } END { print n + 0 }'
}

# Scans with one radio until the other has heard it and the records have reached the live page.
hear_a_scan() {
  local before
  before=$(records)
  ip link set wlan0 up
  for _ in {1..60}; do
    iw dev wlan0 scan freq 2437 >/dev/null
    sleep 1
    (($(records) <= before)) || return 0
  done
  fail "no record arrived"
}

echo "The services hear a radio"
modprobe mac80211_hwsim radios=2
systemctl enable --quiet --now ratecount
# The setup's check has to hear something.
ip link set wlan0 up
while sleep 0.5; do iw dev wlan0 scan freq 2437 >/dev/null || true; done &
expect "is running" ratecount-sniffer-setup --broker tcp://127.0.0.1 --interface wlan1 --new-key
kill $!
sleep 3 # Its last scan has to end.
hear_a_scan
expect '"healthy":true' curl -s http://127.0.0.1:8080/healthz

echo "They hear it again after it was unplugged"
modprobe -r mac80211_hwsim
modprobe mac80211_hwsim radios=2
sleep 10 # Records from before are still on their way.
hear_a_scan
for unit in ratecount ratecount-sniffer; do expect NRestarts=0 systemctl show -p NRestarts "$unit"; done

echo "An upgrade keeps the settings and restarts the service"
echo "capacity = 77" >>/etc/ratecount/ratecount.toml
quietly dpkg -i /test/ratecount.deb
expect '"capacity":77' curl -s --retry 30 --retry-delay 1 --retry-all-errors http://127.0.0.1:8080/api/v1/areas

echo "A reload takes a new trigger, and a crash sends its safe level"
printf '[[trigger]]\nname = "fan"\narea = "all"\ntopic = "fan"\nlevel = [{on = 500}]\n' >>/etc/ratecount/ratecount.toml
systemctl reload ratecount
until journalctl -u ratecount | grep -q 'has been reloaded'; do sleep 0.5; done
expect NRestarts=0 systemctl show -p NRestarts ratecount
expect Wrote ratecount backup --config /etc/ratecount/ratecount.toml -o /root/site-backup.db
systemctl kill --signal KILL --kill-whom main ratecount
until journalctl -u ratecount | grep -q 'sent the safe level'; do sleep 0.5; done
expect '"healthy":true' curl -sf --retry 30 --retry-delay 1 --retry-all-errors http://127.0.0.1:8080/healthz

echo "The plugin takes the service's place"
systemctl disable --quiet --now ratecount
expect Result=success systemctl show -p Result ratecount
sed -i 's|^state_dir.*|state_dir = "/var/lib/mosquitto/ratecount"|' /etc/ratecount/ratecount.toml
cat >/etc/mosquitto/conf.d/ratecount-plugin.conf <<'EOF'
plugin /usr/lib/ratecount/ratecount_mosquitto.so
plugin_opt_config /etc/ratecount/ratecount.toml
EOF
systemctl restart mosquitto
hear_a_scan

echo "Purging stops the sniffer, and leaves only the key and the site's data"
expect /var/lib/ratecount dpkg --purge ratecount ratecount-sniffer
expect ActiveState=inactive systemctl show -p ActiveState ratecount-sniffer
left=$(find /etc/ratecount/* /etc/systemd /usr/bin /usr/lib/systemd /usr/share /var/lib \
  -path '*ratecount*' -not -path '/var/lib/mosquitto/*' -not -path '/var/lib/ratecount*' -not -name site.key)
[[ -z $left ]] || fail "purging left $left"
test -s /etc/ratecount/site.key
test -s /var/lib/ratecount/site.db

echo "guest passed"
