# shellcheck shell=dash
# Runs the commands of docs/tutorial.md as they stand there, and looks for the output that it promises. Then it
# tries the other paths of the setup commands. Three simulated radios share channel 6:
#   wlan0  an access point, which the setup must leave alone
#   wlan1  the adapter
#   wlan2  a phone

# What the packages of the tutorial's second step would have made.
install_packages() {
  printf 'mosquitto:x:101:101::/:/bin/false\nratecount:x:102:102::/:/bin/false\n' >>/etc/passwd
  printf 'root:x:0:\nmosquitto:x:101:\nratecount:x:102:\n' >/etc/group
  echo '127.0.0.1 localhost' >/etc/hosts
  mkdir -p /etc/mosquitto/conf.d /etc/ratecount /var/lib/mosquitto /var/lib/ratecount
  printf 'persistence_location /var/lib/mosquitto/\ninclude_dir /etc/mosquitto/conf.d\n' >/etc/mosquitto/mosquitto.conf
  chown mosquitto /var/lib/mosquitto
  cp /test/sniffer.env /usr/share/ratecount/examples/ratecount.toml /etc/ratecount
  printf '#!/bin/sh\nexec "$@"\n' >/bin/sudo && chmod +x /bin/sudo
  # A network that exists only in this machine.
  ip address add 192.168.1.10/24 dev hwsim0 && ip link set hwsim0 up && ip route add default via 192.168.1.1
}

start_phone() {
  printf 'ctrl_interface=/tmp/wpa\npreassoc_mac_addr=1\nrand_addr_lifetime=0\n' >/tmp/wpa.conf
  wpa_supplicant -i wlan2 -c /tmp/wpa.conf >/tmp/wpa.log 2>&1 &
  while sleep 8; do wpa_cli -p /tmp/wpa -i wlan2 scan freq=2437 >/dev/null 2>&1; done &
  phone=$!
}

# Writes each block of commands to /tmp/steps/NN.sh, and the output that follows it to NN.txt.
split_tutorial() {
  mkdir /tmp/steps
  awk '/^<!-- not run/ { skip = 1 }
    /^```sh$/ { file = skip ? "/dev/null" : sprintf("/tmp/steps/%02d.sh", ++step); skip = 0; next }
    /^```text$/ { file = sprintf("/tmp/steps/%02d.txt", step); next }
    /^```$/ { file = "" }
    file { print >file }' /test/tutorial.md
}

without_numbers() { sed -e 's/[0-9][0-9.]*[0-9]/0/g' -e 's/[0-9]/0/g' "$@"; }

# Numbers may differ, and "..." stands for anything.
run_step() {
  local promised="${1%.sh}.txt" part
  timeout 300 sh -e "$1" </dev/null >/tmp/step.log 2>&1 || fail "the tutorial's commands: $(cat "$1")"
  cat /tmp/step.log
  echo
  [ -e "$promised" ] || : >"$promised"
  without_numbers "$promised" | sed 's/ *\.\.\./\n/g' >/tmp/parts
  while read -r part; do
    without_numbers /tmp/step.log | grep -qF -- "$part" || fail "the tutorial promises: $part"
  done </tmp/parts
  echo "ok: tutorial: $(cat "$1")"
}

# api PATH [CURL_OPTION]...: what the page sends, with the token of the printed link.
api() {
  local path="$1"
  shift
  curl -sf -H "RateCount-Token: ${link#*#token=}" "$@" "${link%/#*}/api/v1/$path"
}

# answers PATH PATTERN
answers() { api "$1" | grep -q "$2"; }

# refuses TEXT COMMAND...
refuses() {
  local text="$1"
  shift
  ! "$@" >/tmp/setup.log 2>&1 || fail "the setup accepted $*"
  grep -q "$text" /tmp/setup.log || fail "the setup says: $text"
  echo "ok: the setup says: $text"
}

# on_terminal [PROMPT ANSWER]...: runs ratecount-sniffer-setup, and types each answer once it is asked for.
on_terminal() {
  : >/tmp/asked.log
  # shellcheck disable=SC2094 # The input must stay open until the setup has ended.
  {
    while [ $# -gt 0 ]; do
      await "the setup asks: $1" grep -q "$1" /tmp/asked.log
      printf '%s\n' "$2"
      shift 2
    done
    await "the setup ends" grep -q 'is running\|setup:' /tmp/asked.log
  } | script -qec ratecount-sniffer-setup /dev/null >/tmp/asked.log
}

# The phone's radio is unused as well, and wlan1 comes first.
boot 3
exec </dev/null
install_packages
start_access_point wlan0 home
start_phone
split_tutorial
# shellcheck disable=SC2016 # The backquotes are Markdown's.
check "the first count takes at most five commands" \
  [ "$(sed '/^## .*first count/q' /test/tutorial.md | sed -n '/^```sh$/,/^```$/p' | grep -vc '^```')" -le 5 ]

run_step /tmp/steps/01.sh
link=$(grep '#token=' /tmp/step.log)
# A count comes at every third minute of the clock, and needs a minute of listening. This spares the rest of the wait.
date -s "@$((($(date +%s) / 180 + 1) * 180 + 95))" >/dev/null
run_step /tmp/steps/02.sh
check "the sensor appears as unassigned" answers rooms '"unassigned":\[[^]]*"pi"'
api 'rooms?revision=0' -d '{"name": "office", "sensors": ["pi"]}' >/dev/null || fail "a room is made"
run_step /tmp/steps/03.sh
run_step /tmp/steps/04.sh
[ ! -e /tmp/steps/05.sh ] || fail "every step of the tutorial is run"
code=$(grep '^rc1' /tmp/step.log)

home_assistant_gets() {
  mosquitto_sub -h 127.0.0.1 -u homeassistant -P "$(cat /etc/ratecount/accounts/homeassistant.password)" \
    -t 'homeassistant/#' -W 3 >/tmp/discovery 2>/dev/null
  # shellcheck disable=SC2013,SC2016 # They are single words, between backquotes.
  for entity in $(sed -n 's/^| `\([a-z_]*\.office_[a-z_]*\)`.*/\1/p' /test/tutorial.md); do
    grep -qF "\"$entity\"" /tmp/discovery || return 1
  done
  [ -n "$entity" ]
}
has_heard_the_phone() { curl -s http://localhost:8080/metrics | grep -q '^ratecount_sensor_records_total.* [1-9]'; }
gives() { printf '%s\n' "$1" | ratecount-sniffer-setup; }

check "Home Assistant is offered the tutorial's entities" home_assistant_gets
check "every unit starts at boot" ls /tmp/mosquitto.enabled /tmp/ratecount.enabled /tmp/ratecount-sniffer.enabled \
  /tmp/ratecount-monitor@wlan1.enabled
check "the passwords and the key are root's alone" \
  [ "$(cd /etc/ratecount && stat -c %a%U sniffer.env site.key accounts/* | uniq)" = 600root ]

# A sensor that only the broker can stop. Retiring it takes a while, which passes beside the next checks.
ratecount-setup add-sensor old >/tmp/setup.log 2>&1 || fail "a sensor is added"
cp /etc/ratecount/accounts/old.password /tmp/revoked
ratecount-sniffer --interface wlan1 --broker tcp://127.0.0.1 --site building --sensor old --username old \
  --password-file /tmp/revoked --key-file /etc/ratecount/site.key 2>/tmp/old.log &
check "a sensor signs in with its password file" answers sensors '"old"'
ratecount-setup retire-sensor old >/tmp/retire.log 2>&1 &
retiring=$!

cat /etc/ratecount/*.* >/tmp/before
refuses "cut off at its end" gives "${code%???}"
refuses "cut off at its start" gives "${code#??????}"
refuses "cut out or mistyped" gives "$(echo "$code" | cut -c 1-40,45-)"
refuses "a code is secret" ratecount-sniffer-setup "$code"
refuses "would cut off" ratecount-sniffer-setup --interface wlan0
refuses "a site with another key" ratecount-sniffer-setup --key-file /etc/ratecount/http-token
refuses "account of a program" ratecount-setup add-sensor ratecount
check "the server's setup gives the same link again" [ "$(ratecount-setup 2>/dev/null)" = "$link" ]
is_unchanged() { cat /etc/ratecount/*.* | cmp - /tmp/before; }
check "none of that changed a setting" is_unchanged

wait $retiring || fail "a sensor is retired"
check "the retired sensor is forgotten" [ -z "$(api sensors | grep '"old"')" ]
check "the retired sensor is locked out" grep -q 'refused the user name' /tmp/old.log
check "no other client was disconnected" [ -z "$(grep 'lost the connection' /tmp/ratecount*.log)" ]

check "the sniffer has heard the phone" has_heard_the_phone
check "the room has its first count" answers areas '"result":{[^}]*"people":[0-9][^}]*"calibration":"none"'
api headcounts -d '{"area": "office", "people": 3}' >/dev/null || fail "a head count is taken"
check "a head count makes the calibration rough" answers areas '"calibration":"rough"'

# As on a second machine, in a room whose only network is on another channel.
systemctl disable --now ratecount-sniffer
kill "$phone" "$(cat /tmp/wlan0.pid)"
await "the access point stops" grep -q AP-DISABLED /tmp/wlan0.log
start_access_point wlan0 home 1
mv /etc/ratecount/site.key /tmp/first.key
on_terminal Paste "$(echo "$code" | fold -w 50 | sed 's/.*/ & \r/')"
check "a code is pasted in several lines" grep -q 'The sensor "hall" is running' /tmp/asked.log
check "the code is not shown" [ -z "$(grep -F "${code##*.}" /tmp/asked.log)" ]
check "the code holds the site's key" cmp /etc/ratecount/site.key /tmp/first.key
check "the setup finds the channel in use" grep -q '^CHANNEL="1"' /etc/ratecount/sniffer.env
check "the second sensor appears" answers rooms '"unassigned":\[[^]]*"hall"'

refuses "refused the user name or password" ratecount-sniffer-setup --sensor old --password-file /tmp/revoked

# Without a code, and with a password that needs quoting.
# shellcheck disable=SC2016
password='a "b" $c \d `e`'
mosquitto_passwd -b /etc/mosquitto/ratecount.passwords lab "$password"
systemctl kill --signal=HUP mosquitto
rm /etc/ratecount/site.key
on_terminal Paste '' Broker "$(printf '%s\n' 127.0.0.1 '' lab "$password" "$(cat /tmp/first.key)")"
check "the setup takes its answers from a terminal" grep -q 'The sensor "lab" is running' /tmp/asked.log
check "the pasted key is the site's" [ "$(cat /etc/ratecount/site.key)" = "$(cat /tmp/first.key)" ]
check "the sniffer signs in with that password" answers sensors '"lab"'
cat /etc/ratecount/*.* >/tmp/before
ratecount-sniffer-setup >/tmp/setup.log 2>&1 || fail "the setup runs again"
check "running it again changes nothing" is_unchanged
