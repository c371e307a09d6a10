# shellcheck shell=dash
# Runs the commands of docs/tutorial.md as they stand there, and looks for the output that it promises. Then it
# tries the other paths of ratecount-sniffer-setup. Three simulated radios share channel 6:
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
  cp /test/sniffer.env /etc/ratecount
}

start_phone() {
  printf 'ctrl_interface=/tmp/wpa\npreassoc_mac_addr=1\nrand_addr_lifetime=0\n' >/tmp/wpa.conf
  wpa_supplicant -i wlan2 -c /tmp/wpa.conf >/tmp/wpa.log 2>&1 &
  while sleep 8; do wpa_cli -p /tmp/wpa -i wlan2 scan freq=2437 >/dev/null 2>&1; done &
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
  timeout 300 sh -e "$1" >/tmp/step.log 2>&1 || fail "the tutorial's commands: $(cat "$1")"
  cat /tmp/step.log
  echo
  [ -e "$promised" ] || : >"$promised"
  without_numbers "$promised" | sed 's/ *\.\.\./\n/g' >/tmp/parts
  while read -r part; do
    without_numbers /tmp/step.log | grep -qF -- "$part" || fail "the tutorial promises: $part"
  done </tmp/parts
  echo "ok: tutorial: $(grep -v '^cd \|^sleep ' "$1" | head -n 1 | cut -c 1-60)"
}

# The phone's radio is unused as well, and wlan1 comes first.
boot 3
install_packages
start_access_point wlan0 home
start_phone
split_tutorial
for step in /tmp/steps/*.sh; do run_step "$step"; done

home_assistant_gets() {
  mosquitto_sub -h 127.0.0.1 -u homeassistant -P "$(cat /etc/ratecount/homeassistant.password)" \
    -t 'homeassistant/#' -W 3 >/tmp/discovery 2>/dev/null
  # shellcheck disable=SC2013,SC2016 # They are single words, between backquotes.
  for entity in $(sed -n 's/^| `\([a-z_]*\.office_[a-z_]*\)`.*/\1/p' /test/tutorial.md); do
    grep -qF "\"$entity\"" /tmp/discovery || return 1
  done
  [ -n "$entity" ]
}
has_heard_the_phone() { curl -s http://localhost:8080/metrics | grep -q '^ratecount_sensor_records_total.* [1-9]'; }

check "Home Assistant is offered the tutorial's entities" home_assistant_gets
check "the sniffer has heard the phone" has_heard_the_phone
check "both units start at boot" ls /tmp/ratecount-sniffer.enabled /tmp/ratecount-monitor@wlan1.enabled
check "the password and the key are root's alone" \
  [ "$(stat -c %a /etc/ratecount/sniffer.env /etc/ratecount/site.key | uniq)" = 600 ]

# refuses TEXT OPTION...
refuses() {
  local text="$1"
  shift
  ! ratecount-sniffer-setup "$@" </dev/null >/tmp/setup.log 2>&1 || fail "the setup accepted $*"
  check "the setup says: $text" grep -q "$text" /tmp/setup.log
}

cp /etc/ratecount/site.key /tmp/first.key
refuses "would cut off" --interface wlan0
refuses "not 64 hexadecimal digits" --key-file /etc/ratecount/pi.password
echo wrong >/tmp/wrong
refuses "refused the user name or password" --password-file /tmp/wrong
check "the key was kept" cmp /tmp/first.key /etc/ratecount/site.key

# On a terminal, as for a second sniffer, with a password that needs quoting.
# shellcheck disable=SC2016
password='a "b" $c \d `e`'
mosquitto_passwd -b /etc/mosquitto/ratecount.passwords hall "$password"
systemctl restart mosquitto
rm /etc/ratecount/site.key
printf '%s\n' 127.0.0.1 '' hall "$password" "$(cat /tmp/first.key)" >/tmp/answers
# shellcheck disable=SC2094 # The input must stay open until the setup has ended.
{ cat /tmp/answers && await "the setup ends" grep -q 'is running\|setup:' /tmp/asked.log; } |
  script -qec ratecount-sniffer-setup /dev/null >/tmp/asked.log
check "the setup takes its answers from a terminal" grep -q 'The sensor "hall" is running' /tmp/asked.log
check "the pasted key is the site's" [ "$(cat /etc/ratecount/site.key)" = "$(cat /tmp/first.key)" ]
is_online() { curl -s http://localhost:8080/metrics | grep -q "sensor=\"$1\""; }
check "the sniffer signs in with that password" is_online hall
cp /etc/ratecount/sniffer.env /tmp/before.env
ratecount-sniffer-setup </dev/null >/tmp/setup.log 2>&1 || fail "the setup runs again"
check "running it again changes nothing" cmp /tmp/before.env /etc/ratecount/sniffer.env
