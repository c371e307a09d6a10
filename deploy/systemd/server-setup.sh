#!/bin/bash
# Installed as ratecount-setup: sets a server up, and keeps the accounts of its sensors. Every step keeps what it
# finds, so it can be run again. Secrets pass only through files, pipes and the shell's own commands, because
# anyone can read the arguments of a program.
set -euo pipefail
shopt -s inherit_errexit nullglob
export LC_ALL=C
PATH=$PATH:/usr/sbin:/sbin
umask 077

share=$(dirname "$(readlink -f "$0")")/../share/ratecount
etc=/etc/ratecount
config=$etc/ratecount.toml
key=$etc/site.key
accounts=$etc/accounts # The passwords that were handed out, so that a code can be shown again.

# shellcheck source=deploy/systemd/setup/settings.sh
source "$share/setup/settings.sh"
# shellcheck source=deploy/systemd/setup/broker.sh
source "$share/setup/broker.sh"
# shellcheck source=deploy/systemd/setup/server.sh
source "$share/setup/server.sh"
# shellcheck source=deploy/systemd/setup/sensors.sh
source "$share/setup/sensors.sh"

usage() {
  cat <<'END'
Usage: ratecount-setup [COMMAND] [OPTION]...

Run it as root. Each command keeps what is already there, and is safe to run again.

ratecount-setup
  Sets Mosquitto up, makes the tokens and the site's key, starts the service, and prints a link to its page.
  --site NAME       the name of a new site (default: building)
  --timezone ZONE   the zone of its reports, such as Europe/Prague (default: this machine's)
  --broker URL      use a broker that you already have, and change nothing on it
  --username NAME   the service's account there; its password is asked for, or read from standard input
  --own-broker      move the service from such a broker to one of its own

ratecount-setup add-sensor NAME
  Makes the sensor's account, and prints the code that ratecount-sniffer-setup asks for.
  --here            set up the sniffer on this machine, instead of printing the code
  --address HOST    the name or address at which the sensor reaches the broker (default: this machine's address)
  --username NAME   its account on a broker of yours

ratecount-setup retire-sensor NAME
  Revokes the sensor's account, and has the service forget the sensor.

ratecount-setup add-account NAME
  Prints the password of another program, such as homeassistant, reader, headcount or frigate.

  --yes             answer every question with yes
END
}

say() { printf '%s\n' "$*" >&2; }

fail() {
  say "ratecount-setup: $1"
  exit "${2:-1}"
}

# agrees QUESTION. Without a terminal, only --yes agrees.
agrees() {
  local answer=''
  [[ -z $yes ]] || return 0
  if [[ -t 0 ]]; then read -rp "$1 [y/N] " answer || true; else say "$1 To agree, add --yes."; fi
  [[ ${answer,,} =~ ^(y|yes)$ ]]
}

# read_password ACCOUNT
read_password() {
  local password=''
  read -rsp "Password of $1 on the broker: " password || true
  [[ ! -t 0 ]] || say
  password=${password%$'\r'}
  [[ -n $password ]] || fail "no password was given for $1. Type it when asked, or send it to standard input." 2
  printf '%s\n' "${password#$'\xef\xbb\xbf'}"
}

# random_hex BYTES
random_hex() { printf '%s\n' "$(od -An -v -N"$1" -tx1 /dev/urandom | tr -d ' \n')"; }

# save FILE MODE OWNER:GROUP: replaces the file with standard input, whole or not at all.
save() {
  cat >"$1.new"
  chown "$3" "$1.new"
  chmod "$2" "$1.new"
  sync "$1.new"
  mv "$1.new" "$1"
}

# The address on the route to other networks. Looking the route up sends nothing.
own_address() {
  local address
  address=$(ip -4 route get 192.0.2.1 2>/dev/null | sed -n 's/.* src \([0-9.]*\).*/\1/p') || true
  [[ -n $address ]] || address=$(hostname -I 2>/dev/null | tr ' ' '\n' | grep -m 1 '\.') || true
  echo "${address:-$(uname -n)}"
}

# socket_owners listening|connected PORT: the user id of each TCP socket that listens on the port, or is connected to it.
socket_owners() {
  cat /proc/net/tcp* | awk -v kind="$1" -v port="$(printf ':%04X$' "$2")" '
    kind == "listening" ? $4 == "0A" && $2 ~ port : $4 == "01" && $3 ~ port && $3 ~ /^(0+1000000|(0+FFFF0000)?0100007F):/ { print $8 }'
}

# free_port FIRST
free_port() {
  local port=$1
  while [[ -n $(socket_owners listening "$port") ]]; do port=$((port + 1)); done
  echo "$port"
}

words=() given=()
site='' timezone='' broker='' username='' address='' own_broker='' here='' yes=''
while (($#)); do
  option=${1%%=*}
  case $1 in
    -h | --help) usage && exit 0 ;;
    -y | --yes) yes=yes ;;
    --here) here=yes given+=("$1") ;;
    --own-broker) own_broker=yes given+=("$1") ;;
    -*)
      [[ $option =~ ^--(site|timezone|broker|username|address)$ ]] || fail "$option is not an option. See --help." 2
      if [[ $1 == *=* ]]; then value=${1#*=}; else value=${2-} && shift $(($# > 1)); fi
      [[ -n $value && $value != --* ]] || fail "$option needs a value. See --help." 2
      [[ $value != *[[:cntrl:]\\]* ]] || fail "$option has a backslash or a control character. Leave it out." 2
      printf -v "${option#--}" %s "$value"
      given+=("$option")
      ;;
    *) words+=("$1") ;;
  esac
  shift
done

case ${words[0]-} in
  '') action=set_up_server takes='--site --timezone --broker --username --own-broker' ;;
  add-sensor) action=add_sensor takes='--here --address --username' ;;
  retire-sensor) action=retire_sensor takes='' ;;
  add-account) action=add_account takes='' ;;
  *) fail "the commands are add-sensor, retire-sensor and add-account. See --help." 2 ;;
esac
for option in "${given[@]}"; do
  [[ " $takes " == *" $option "* ]] || fail "$option does not go with this command. See --help." 2
done
((${#words[@]} == 0 || ${#words[@]} == 2)) || fail "give the command one name, in quotes if it has a space. See --help." 2
name=${words[1]-}

((EUID == 0)) || fail "this changes system settings. Run it with sudo."
for program in ratecount curl systemctl; do
  command -v $program >/dev/null || fail "$program is missing. Install the package ratecount, on a system with systemd."
done
id ratecount &>/dev/null || fail "the user ratecount is missing. Run \`useradd --system --user-group ratecount\`."

[[ -d $etc ]] || install -d -m 755 $etc
work=$(mktemp -d)
draft=$etc/.draft.$$.toml # Beside the settings, where their relative paths hold.
provisional=()            # Files that only the draft needs so far.
trap 'rm -rf "$work" "$draft" "${provisional[@]}"' EXIT
$action
