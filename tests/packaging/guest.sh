#!/usr/bin/env bash
# Runs inside the system that run.sh boots. It follows docs/install.md, with two virtual radios.
set -euo pipefail
# shellcheck source=tests/packaging/checks.sh
source /test/checks.sh
trap '(($? == 0)) || journalctl --no-pager -n 60 -u "ratecount*" -u mosquitto' EXIT
exec </dev/null

records() {
  curl -s http://127.0.0.1:8080/metrics | awk '/^ratecount_sensor_records_total/ { n += $2 } END { print n + 0 }'
}

# Scans with one radio until the other has heard it and the records have reached the live page. A plain `iw scan` can
# miss the end of so short a scan, and then waits for ever.
hear_a_scan() {
  local before
  before=$(records)
  ip link set wlan0 up
  for _ in {1..60}; do
    iw dev wlan0 scan trigger freq 2437 || true
    sleep 1
    (($(records) <= before)) || return 0
  done
  fail "no record arrived"
}

# refuses TEXT COMMAND...
refuses() {
  local output
  ! output=$("${@:2}" 2>&1) || fail "${*:2} succeeded"
  [[ $output == *"$1"* ]] || fail "${*:2} printed no '$1': $output"
}

pid_of() { systemctl show -p MainPID --value "$1"; }

echo "A broker with another client is left alone, and RateCount gets a second one"
printf 'listener 1883\nallow_anonymous true\n' >/etc/mosquitto/conf.d/house.conf
systemctl restart mosquitto
house=$(pid_of mosquitto)
refuses "is in use" ratecount-setup
expect "#token=" ratecount-setup --yes
expect rc1. ratecount-setup add-sensor hall
expect online mosquitto_sub -p 1884 -u hall -P "$(</etc/ratecount/accounts/hall.password)" -t ratecount/building/service -C 1
mosquitto_pub -t lamp -m on
expect "$house" pid_of mosquitto

systemctl disable --quiet --now ratecount ratecount-broker
rm -r /etc/mosquitto/{conf.d/house.conf,ratecount*} /var/lib/ratecount /var/log/mosquitto/* \
  /etc/ratecount/{accounts,*token,*.password,site.key}
cp /usr/share/ratecount/examples/ratecount.toml /etc/ratecount
systemctl restart mosquitto

echo "One command sets the server up, and running it again restarts nothing"
ln -sf /usr/share/zoneinfo/Asia/Tokyo /etc/localtime
link=$(ratecount-setup)
expect '"timezone":"Asia/Tokyo"' curl -s http://127.0.0.1:8080/api/v1/areas
expect building curl -sf -H "RateCount-Token: ${link#*#token=}" http://127.0.0.1:8080/api/v1/token
service=$(pid_of ratecount)
expect "$link" ratecount-setup
expect "$service" pid_of ratecount
refuses "not authorised" mosquitto_pub -t lamp -m on
refuses "Permission denied" runuser -u ratecount cat /etc/ratecount/site.key

echo "A code sets the sniffer up, even in a silent room, and the services hear a radio"
modprobe mac80211_hwsim radios=2
code=$(ratecount-setup add-sensor pi --address 127.0.0.1)
expect "has heard nothing on channel 6" ratecount-sniffer-setup --interface wlan1 < <(fold -w 60 <<<"$code")
hear_a_scan
expect '"healthy":true' curl -s http://127.0.0.1:8080/healthz

echo "No secret is in a log"
{ echo "$code" && cat /etc/ratecount/{*token,*.password,site.key,accounts/*}; } >/root/secrets
journalctl --all --output export | cat - /var/log/mosquitto/* >/root/logs
if grep -aFf /root/secrets /root/logs; then fail "a secret was logged"; fi

echo "They hear it again after it was unplugged"
modprobe -r mac80211_hwsim
modprobe mac80211_hwsim radios=2
sleep 10 # Records from before are still on their way.
hear_a_scan
for unit in ratecount ratecount-sniffer; do expect NRestarts=0 systemctl show -p NRestarts "$unit"; done

echo "A retired sensor is forgotten and locked out, and can be added again"
password=$(</etc/ratecount/accounts/pi.password)
quietly ratecount-setup retire-sensor pi
expect '"sensors":[]' curl -s http://127.0.0.1:8080/api/v1/sensors
refuses "not authorised" mosquitto_pub -u pi -P "$password" -t lamp -m on
expect "is running" ratecount-sniffer-setup --channel 6 < <(ratecount-setup add-sensor pi --address 127.0.0.1)

echo "An upgrade keeps the settings and restarts the service"
printf '[[area]]\nname = "all"\ncapacity = 77\n' >>/etc/ratecount/ratecount.toml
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
usermod --append --groups ratecount mosquitto
cat >/etc/mosquitto/conf.d/ratecount-plugin.conf <<'EOF'
plugin /usr/lib/ratecount/ratecount_mosquitto.so
plugin_opt_config /etc/ratecount/ratecount.toml
EOF
systemctl restart mosquitto
hear_a_scan

echo "Purging stops the sniffer, and leaves only the secrets and the site's data"
expect /var/lib/ratecount dpkg --purge ratecount ratecount-sniffer
expect ActiveState=inactive systemctl show -p ActiveState ratecount-sniffer
left=$(find /etc/systemd /usr/bin /usr/lib/systemd /usr/share /var/lib \
  -path '*ratecount*' -not -path '/var/lib/mosquitto/*' -not -path '/var/lib/ratecount*')
[[ -z $left ]] || fail "purging left $left"
left=$(cd /etc/ratecount && shopt -s dotglob && echo *)
[[ $left == "accounts admin-token http-token ratecount.password site.key" ]] || fail "purging left $left"
test -s /var/lib/ratecount/site.db

echo "guest passed"
