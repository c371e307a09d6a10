#!/bin/sh
# Sets the sniffer up as a service on this machine's own radio. It keeps whatever it is not told to change, so
# it can be run again.
set -eu

settings=/etc/ratecount/sniffer.env
key=/etc/ratecount/site.key
PATH=$PATH:/usr/sbin:/sbin

usage() {
  cat <<'EOF'
Usage: ratecount-sniffer-setup [OPTION]...

Finds a Wi-Fi radio that can monitor, writes /etc/ratecount/sniffer.env, checks the radio, the key and the
broker, and starts the sniffer as a service. Run it as root. It asks for the sensor's code, or
reads it from standard input. `ratecount-setup add-sensor NAME` prints that code on the server.

  --code-file FILE      a file with the code; - is standard input
  --interface NAME      the Wi-Fi interface (default: an unused one that can monitor, preferably on USB)
  --channel N           the channel to listen on (default: 6, or 1 or 11 if nothing is heard there)
  --deaf-after TIME     how long a silence means no data; 0s for never, where no network is in range (default: 30s)
  --ca-file FILE        the certificate authority to trust for TLS (default: the system's)

In place of a code:
  --broker URL          tcp://HOST[:PORT], or ssl://HOST[:PORT] for TLS
  --site NAME           the site, as in the service's ratecount.toml (default: building)
  --sensor NAME         this sniffer's name, unique in the site (default: the host name)
  --password-file FILE  the password of its account on the broker; - is standard input
  --username NAME       that account (default: the sensor's name)
  --key-file FILE       the site's key, copied from another sniffer of the site
  --new-key             create the site's key, for its first sniffer; a key that is already here is kept

The defaults apply the first time. After that, each setting keeps its last value.
EOF
}

fail() {
  printf 'ratecount-sniffer-setup: %s\n' "$1" >&2
  exit "${2:-1}"
}

refuse_visible_code() {
  fail "a code is secret, and a command line is not. Run this without it, and paste it when asked. Delete that line from the shell's history." 2
}

# setting NAME: its value in the settings file, without systemd's quoting.
setting() {
  [ -e $settings ] || return 0
  sed -n "s/^$1=//p" $settings | tail -n 1 | sed -e "s/^'\(.*\)'\$/\1/;t" -e 's/^"\(.*\)"$/\1/' -e 's/\\\([\\"`$]\)/\1/g'
}

# put_setting NAME VALUE: replaces its line in the draft, or else a commented example, or else adds one.
put_setting() {
  LINE="$1=\"$(printf '%s' "$2" | sed 's/[\\"`$]/\\&/g')\"" awk -v name="$1" '
    NR == FNR { if (index($0, name "=") == 1) lead = name "="; next }
    index($0, lead ? lead : "#" name "=") == 1 { if (!done++) print ENVIRON["LINE"]; next }
    { print }
    END { if (!done) print ENVIRON["LINE"] }' "$work/draft" "$work/draft" >"$work/next"
  mv "$work/next" "$work/draft"
}

# put_option OPTION VALUE: among the sniffer's other options.
put_option() {
  options=$(printf '%s' "$options" | sed "s/ *$1[ =][^ ]*//")
  options="${options:+$options }$1 $2"
}

# ask QUESTION DEFAULT
ask() {
  printf '%s [%s]: ' "$1" "$2" >&2
  read -r answer || fail "there was no answer, so nothing was changed."
  printf '%s' "${answer:-$2}"
}

ask_secret() {
  stty -echo
  printf '%s: ' "$1" >&2
  read -r answer || answer=
  stty echo
  echo >&2
  printf '%s' "$answer"
}

# Takes all that is pasted, however many lines it has, so that no rest of it reaches the shell and its history.
ask_for_code() {
  stty -echo
  printf "Paste the sensor's code, which is not shown, and press Enter. Without one, just press Enter: " >&2
  read -r answer || true
  stty -icanon min 0 time 10
  printf '%s' "$answer" && cat
  stty "$terminal"
  echo >&2
}

from_code() { sed -n "s/^$1=//p" "$work/values" | head -n 1; }

# Sets the answers from the text in $work/code, of which only the characters that a code can hold count.
take_code() {
  again="Copy all of it again, from \`ratecount-setup add-sensor NAME\` on the server. Nothing was changed."
  LC_ALL=C tr -cd 'A-Za-z0-9+/=.' <"$work/code" >"$work/letters"
  code=$(grep -Eo 'rc1\.[A-Za-z0-9+/=]+\.[0-9a-f]{8}' "$work/letters" | sort -u)
  if [ -z "$code" ]; then
    ! grep -q 'rc1\.' "$work/letters" || fail "the code is cut off at its end. $again" 2
    ! grep -Eq 'rc[0-9]+\.' "$work/letters" || fail "the code is from a later release. Upgrade this sniffer." 2
    ! grep -Eq '\.[0-9a-f]{8}$' "$work/letters" || fail "the code is cut off at its start. $again" 2
    fail "that is not a sensor's code, which starts with rc1. $again" 2
  fi
  [ "$(printf '%s\n' "$code" | wc -l)" -eq 1 ] || fail "there are several codes. Give only this sensor's." 2
  body=${code#rc1.} && body=${body%.*}
  [ "$(printf %s "$body" | sha256sum | cut -c 1-8)" = "${code##*.}" ] ||
    fail "a part of the code is cut out or mistyped. $again" 2
  printf '%s\n' "$body" | base64 -d >"$work/values" 2>/dev/null || fail "the code is damaged. $again" 2
  for name in broker site sensor key; do
    [ -n "$(from_code $name)" ] || fail "the code names no $name. $again" 2
  done
  broker=$(from_code broker) site=$(from_code site) sensor=$(from_code sensor)
  username=$(from_code username) password=$(from_code password)
  key_file=$work/code.key
  from_code key >"$key_file"
}

radio_of() { cat "/sys/class/net/$1/phy80211/name" 2>/dev/null; }
can_monitor() { iw phy "$(radio_of "$1")" info | grep -q '^[[:space:]]*\* monitor$'; }

# Whether the interface's radio carries a connection or an access point, which monitor mode would cut off.
is_in_use() {
  for sibling in /sys/class/net/*; do
    [ "$(radio_of "${sibling##*/}")" = "$(radio_of "$1")" ] || continue
    if iw dev "${sibling##*/}" info | grep -Eq '^[[:space:]]*(ssid |type (AP|mesh point))'; then return 0; fi
  done
  return 1
}

find_interface() {
  best='' best_rank=0
  for path in /sys/class/net/*; do
    name=${path##*/}
    if ! radio_of "$name" >/dev/null || ! can_monitor "$name" || is_in_use "$name"; then continue; fi
    rank=1
    case $(readlink -f "$path/device") in */usb*) rank=2 ;; esac
    [ "$name" != "$old_interface" ] || rank=3
    if [ $rank -gt "$best_rank" ]; then best=$name best_rank=$rank; fi
  done
  [ -n "$best" ] || fail "no unused Wi-Fi radio has a monitor mode. Plug in a USB adapter for which \`iw list\` shows \"monitor\"."
  echo "$best"
}

choose_interface() {
  old_interface=$(setting SOURCES | sed -n 's/^--interface \([^ ]*\)$/\1/p')
  [ -n "$interface" ] || interface=$(find_interface)
  radio_of "$interface" >/dev/null || fail "$interface is not a Wi-Fi interface. \`iw dev\` lists them."
  can_monitor "$interface" || fail "$interface has no monitor mode. Use another adapter."
  ! is_in_use "$interface" ||
    fail "the radio of $interface carries a connection or an access point, which this would cut off. Disconnect it, or use another adapter."
  echo "Using the radio $interface on channel $channel."
}

ask_for_settings() {
  broker=$(ask "Broker" "$broker")
  site=$(ask "Site, as in the service's ratecount.toml" "$site")
  sensor=$(ask "Name of this sensor" "$sensor")
  if [ -z "$password_file" ]; then
    if [ -n "$password" ]; then otherwise="keeps the last one"; else otherwise="if it needs none"; fi
    typed=$(ask_secret "Password of ${username:-$sensor} on the broker (Enter $otherwise)")
    password=${typed:-$password}
  fi
  if [ ! -e $key ] && [ -z "$key_file$new_key" ]; then
    ask_secret "The site's key, from $key on another sniffer (Enter if this is the first)" >"$work/typed.key"
    if [ -s "$work/typed.key" ]; then key_file=$work/typed.key; else new_key=yes; fi
  fi
}

# The sniffer itself judges the names and the key, on an input that is empty.
check_answers() {
  [ -e $key ] || [ -n "$key_file$new_key" ] ||
    fail "the site's key is missing. Add --key-file FILE, or --new-key for the site's first sniffer." 2
  if [ -n "$key_file" ] && [ -e /etc/ratecount/admin-token ] && [ -e $key ] &&
    [ "$(tr -cd 0-9a-fA-F <"$key_file")" != "$(tr -cd 0-9a-fA-F <$key)" ]; then
    fail "this machine is the server of a site with another key, which this would replace. Use a code of its own site." 2
  fi
  case $broker in *://*) ;; *) broker=tcp://$broker ;; esac
  ratecount-sniffer --ubus /dev/null --print --site "$site" --sensor "$sensor" ${key_file:+--key-file "$key_file"} \
    ${deaf_after:+--deaf-after "$deaf_after"} 2>"$work/errors" || fail "$(sed 's/^[^ ]* error: //' "$work/errors")" 2
}

write_settings() {
  if [ -n "$key_file" ]; then
    cp "$key_file" "$work/site.key" # It may be the installed one.
    install -m 600 "$work/site.key" $key
  elif [ ! -e $key ]; then
    ratecount-sniffer --create-key $key 2>"$work/errors" || fail "$(cat "$work/errors")"
    echo "Created the site's key, $key. Any further sniffer of this site needs a copy."
  fi
  if [ -n "$ca_file" ]; then
    cp "$ca_file" "$work/ca.crt"
    install -m 644 "$work/ca.crt" /etc/ratecount/ca.crt
    put_option --ca-file /etc/ratecount/ca.crt
  fi
  [ -z "$deaf_after" ] || put_option --deaf-after "$(printf %s "$deaf_after" | tr -d ' ')"

  if [ -s $settings ]; then cat $settings; else echo "# Settings of ratecount-sniffer.service."; fi >"$work/draft"
  put_setting SOURCES "--interface $interface"
  put_setting CHANNEL "$channel"
  put_setting BROKER "$broker"
  put_setting SITE "$site"
  put_setting SENSOR "$sensor"
  put_setting OPTIONS "$options"
  [ -z "$password" ] || username=${username:-$sensor}
  put_setting RATECOUNT_MQTT_USERNAME "$username"
  put_setting RATECOUNT_MQTT_PASSWORD "$password"
  install -m 600 "$work/draft" $settings
  echo "Wrote $settings."
}

start_monitor() {
  if [ -d /etc/NetworkManager/conf.d ]; then
    printf '[device-ratecount]\nmatch-device=interface-name:%s\nmanaged=0\n' "$interface" >"$work/unmanaged"
    install -m 644 "$work/unmanaged" /etc/NetworkManager/conf.d/ratecount.conf
    if systemctl is-active --quiet NetworkManager; then systemctl reload NetworkManager; fi
  fi
  for switch in "/sys/class/net/$interface"/phy80211/rfkill*/soft; do [ ! -e "$switch" ] || echo 0 >"$switch"; done
  if [ -n "$old_interface" ] && [ "$old_interface" != "$interface" ]; then
    systemctl disable --quiet --now "ratecount-monitor@$old_interface" || true
  fi
  systemctl enable --quiet "ratecount-monitor@$interface"
  systemctl restart "ratecount-monitor@$interface" ||
    fail "$interface did not enter monitor mode on channel $channel. \`journalctl -u ratecount-monitor@$interface\` says why."
}

run_check() {
  set -f
  # shellcheck disable=SC2086 # The options are split into words, as the service splits them.
  RATECOUNT_MQTT_USERNAME=$username RATECOUNT_MQTT_PASSWORD=$password \
    ratecount-sniffer --check --interface "$interface" --broker "$broker" --key-file $key $options >"$work/report" 2>&1 &&
    passed=yes || passed=''
  set +f
}

silence='^FAILED  *source .* hears nothing'
is_only_silent() { [ "$(grep -c '^FAILED' "$work/report")" = 1 ] && grep -q "$silence" "$work/report"; }

retune() {
  channel=$1
  put_setting CHANNEL "$channel"
  install -m 600 "$work/draft" $settings
  start_monitor
}

# The beacons of a network prove that the radio works while nobody is there. A sensor that has run keeps its channel,
# because its calibration depends on it.
find_busy_channel() {
  if [ -n "$given_channel" ] || [ "$channel" != 6 ] || systemctl is-enabled --quiet ratecount-sniffer; then return 0; fi
  for next in 1 11; do
    is_only_silent || return 0
    echo "Nothing is heard on channel $channel. Trying channel $next."
    retune $next
    run_check
  done
  ! is_only_silent || retune 6
}

# Silence stops nothing: a quiet room is no fault, and a sensor that hears nothing reports that it has no data.
check_and_start() {
  run_check
  find_busy_channel
  if is_only_silent; then grep -v "$silence" "$work/report"; else cat "$work/report"; fi
  [ -n "$passed" ] || is_only_silent ||
    fail "the check failed, so the sniffer was not started with these settings. Mend what is marked FAILED, and run this again."
  systemctl enable --quiet ratecount-sniffer
  systemctl restart ratecount-sniffer
  echo "The sensor \"$sensor\" is running, and starts at each boot. Its log: journalctl -u ratecount-sniffer"
  [ -n "$passed" ] || cat <<EOF
Warning: $interface has heard nothing on channel $channel so far.
  If a Wi-Fi network is in range, run this again with its --channel. If that does not help, try another adapter.
  If none is in range, silence means no data. With --deaf-after 0s, it means an empty room.
EOF
}

broker='' site='' sensor='' username='' password_file='' ca_file='' key_file='' new_key='' code_file='' interface=''
channel='' deaf_after=''
while [ $# -gt 0 ]; do
  case $1 in
    -h | --help) usage && exit 0 ;;
    --new-key) new_key=yes && shift && continue ;;
    rc1.* | --code | --code=*) refuse_visible_code ;;
    --*=*) option=${1%%=*} value=${1#*=} && shift ;;
    --*) option=$1 value=${2-} && shift $(($# > 1 ? 2 : 1)) ;;
    *) fail "a word without a leading -- is not an option. See --help." 2 ;;
  esac
  case $option in
    --code-file) case $value in rc1.*.????????) refuse_visible_code ;; *) code_file=$value ;; esac ;;
    --broker) broker=$value ;;
    --site) site=$value ;;
    --sensor) sensor=$value ;;
    --username) username=$value ;;
    --password-file) password_file=$value ;;
    --ca-file) ca_file=$value ;;
    --key-file) key_file=$value ;;
    --interface) interface=$value ;;
    --channel) channel=$value ;;
    --deaf-after) deaf_after=$value ;;
    *) fail "$option is not an option. See --help." 2 ;;
  esac
  [ -n "$value" ] || fail "$option needs a value. See --help." 2
done
case $channel in *[!0-9]*) fail "the channel must be a number, such as 1, 6 or 11." 2 ;; esac
[ -z "$key_file" ] || [ -z "$new_key" ] || fail "--key-file and --new-key exclude each other. Give one." 2
answers=$broker$site$sensor$username$password_file$key_file$new_key
[ -z "$code_file" ] || [ -z "$answers" ] || fail "a code holds the broker, the names, the password and the key. Leave their options out." 2
for file in "$code_file" "$password_file" "$ca_file" "$key_file"; do
  [ -z "$file" ] || [ "$file" = - ] || { [ -r "$file" ] && [ ! -d "$file" ]; } || fail "cannot read $file. Check its path." 2
done
[ "$(id -u)" = 0 ] || fail "this changes system settings. Run it with sudo."
for program in ratecount-sniffer iw systemctl; do
  command -v $program >/dev/null || fail "$program is missing. Install the package ratecount-sniffer, on a system with systemd."
done

install -d -m 755 /etc/ratecount
work=$(mktemp -d)
terminal=$(stty -g 2>/dev/null) || true
trap 'rm -rf "$work"; [ ! -t 0 ] || stty "$terminal"' EXIT
trap 'exit 130' INT TERM

asks=''
if [ -z "$broker" ] && [ -t 0 ]; then asks=yes; fi
given_broker=$broker given_channel=$channel
: "${broker:=$(setting BROKER)}" "${site:=$(setting SITE)}" "${sensor:=$(setting SENSOR)}" "${channel:=$(setting CHANNEL)}"
: "${broker:=tcp://127.0.0.1:1883}" "${site:=building}" "${sensor:=$(uname -n | cut -d. -f1)}" "${channel:=6}"
# An account that was named after the sensor follows the sensor's name.
[ "$(setting RATECOUNT_MQTT_USERNAME)" = "$(setting SENSOR)" ] || : "${username:=$(setting RATECOUNT_MQTT_USERNAME)}"
options=$(setting OPTIONS)
password=$(setting RATECOUNT_MQTT_PASSWORD)
if [ -n "$password_file" ]; then
  # Editors on Windows add a byte-order mark and a carriage return.
  password=$(LC_ALL=C sed -e "1s/^$(printf '\357\273\277')//" -e 's/^[[:space:]]*//' -e 's/[[:space:]]*$//' -- "$password_file" | grep .) ||
    fail "$password_file is empty. Put the password in it." 2
  [ "$(printf '%s\n' "$password" | wc -l)" -eq 1 ] || fail "$password_file has more than one line. Leave only the password in it, as UTF-8." 2
fi

if [ -n "$answers" ]; then
  : >"$work/code"
elif [ "${code_file:--}" = - ] && [ -t 0 ]; then
  ask_for_code >"$work/code"
else
  head -c 65536 -- "${code_file:--}" >"$work/code"
fi
if [ -n "$code_file" ] || [ -n "$(tr -d '[:space:]\000' <"$work/code")" ]; then
  take_code
  asks=''
elif [ -z "$given_broker$asks" ] && [ ! -e $key ]; then
  fail "the sensor's code is missing. Run this on a terminal, or send the code to its standard input." 2
fi

choose_interface
[ -z "$asks" ] || ask_for_settings
check_answers
write_settings
start_monitor
check_and_start
