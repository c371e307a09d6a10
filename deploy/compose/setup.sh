#!/usr/bin/env bash
# Usage: setup.sh [ACCOUNT...]
# Writes .env with random secrets and the time zone, and gives each ACCOUNT (a sensor's name, or a user of
# ratecount.acl) a password for the broker. Run it again to add accounts; what exists is kept.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")"

secret() { od -An -N24 -tx1 /dev/urandom | tr -d ' \n'; }

time_zone() {
  local link
  link=$(readlink /etc/localtime) || true
  if [[ $link == */zoneinfo/* ]]; then echo "${link##*/zoneinfo/}"; else cat /etc/timezone 2>/dev/null || echo UTC; fi
}

for account in "$@"; do
  if [[ ! $account =~ ^[A-Za-z0-9_][A-Za-z0-9_.-]*$ || $account == ratecount ]]; then
    echo "Cannot add the account '$account'. Use letters, digits, '_', '.' and '-', and not 'ratecount'." >&2
    exit 2
  fi
done

umask 077
touch .env
[[ -z $(tail -c 1 .env) ]] || echo >>.env
for name in MQTT_PASSWORD INFLUX_PASSWORD INFLUX_TOKEN GRAFANA_PASSWORD PAGE_TOKEN ADMIN_TOKEN; do
  grep -q "^$name=" .env || echo "$name=$(secret)" >>.env
done
grep -q '^TIME_ZONE=' .env || echo "TIME_ZONE=${TZ:-$(time_zone)}" >>.env

accounts=$(sed -n 's/^MQTT_ACCOUNTS=//p' .env | tr -d '"\r')
for account in "$@"; do
  [[ " $accounts" == *" $account:"* ]] || accounts+="${accounts:+ }$account:$(secret)"
done
others=$(grep -v '^MQTT_ACCOUNTS=' .env)
printf '%s\nMQTT_ACCOUNTS="%s"\n' "$others" "$accounts" >.env.new
mv .env.new .env

echo "The passwords are in $PWD/.env. Start or update with: docker compose up -d"
echo "The live page asks once for PAGE_TOKEN from that file."
echo "Reports use $(grep '^TIME_ZONE=' .env)."
