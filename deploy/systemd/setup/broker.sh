# shellcheck shell=bash disable=SC2154 # server-setup.sh sets the variables.
# RateCount's own broker and its accounts. That is the machine's Mosquitto if nothing else uses it. Otherwise it is a
# second one on another port, because accounts and access rules would lock the other clients out.

passwords=/etc/mosquitto/ratecount.passwords
rules=/etc/mosquitto/ratecount.acl
first_broker=/etc/mosquitto/conf.d/ratecount.conf
second_broker=/etc/mosquitto/ratecount-broker.conf

has_own_broker() { [[ -e $first_broker || -e $second_broker ]]; }
broker_unit() { if [[ -e $second_broker ]]; then echo ratecount-broker; else echo mosquitto; fi; }
broker_ports() { awk '$1 == "listener" { print $2 }' "$([[ -e $second_broker ]] && echo $second_broker || echo $first_broker)"; }

# split_url URL: sets scheme, host and port.
split_url() {
  [[ $1 =~ ^(tcp|mqtt|ssl|mqtts)://(\[[0-9A-Fa-f:.]+\]|[A-Za-z0-9._-]+)(:([0-9]+))?/?$ ]] || return 1
  scheme=${BASH_REMATCH[1]} host=${BASH_REMATCH[2]} port=${BASH_REMATCH[4]}
  [[ -n $port ]] || if [[ $scheme == ssl || $scheme == mqtts ]]; then port=8883; else port=1883; fi
}

is_loopback() { [[ $1 == 127.* || $1 == localhost || $1 == '[::1]' ]]; }

# Whether the settings connect the service to RateCount's own broker.
uses_own_broker() {
  local scheme host port
  has_own_broker && split_url "$(setting mqtt url)" && broker_ports | grep -qx "$port" &&
    { is_loopback "$host" || [[ ${host%%.*} == "$(uname -n | cut -d. -f1)" || $host == "$(own_address)" ]]; }
}

# Prints a sign that the machine's broker serves anyone but the service. Nothing, if it is as its package left it.
sign_of_other_clients() {
  local file log
  for file in /etc/mosquitto/mosquitto.conf /etc/mosquitto/conf.d/*.conf; do
    if grep -Eqv '^[[:space:]]*(#|$|(pid_file|persistence(_location)?) |log_dest file /var/log/mosquitto/|include_dir /etc/mosquitto/conf.d)' "$file"; then
      echo "it has settings in $file" && return
    fi
  done
  if socket_owners listening 1883 | grep -vx "$(id -u mosquitto)" >/dev/null; then
    echo "another program has port 1883"
  elif socket_owners connected 1883 | grep -vx "$(id -u ratecount)" >/dev/null; then
    echo "a client is connected to it"
  else
    for log in /var/log/mosquitto/mosquitto.log*; do
      if zcat -f "$log" | grep -a 'New client connected' | grep -avF " as ratecount-$(setting '' site) (" >/dev/null; then
        echo "$log shows that it has had clients" && return
      fi
    done
  fi
}

# The supplied rules for RateCount's topics that the installed file lacks, as after an upgrade.
missing_rules() {
  awk 'FNR == 1 { user = "" }
    $1 == "user" { user = $0 }
    $1 != "topic" && $1 != "pattern" || $NF !~ /^ratecount\// { next }
    { $1 = $1; rule = $1 == "topic" ? user "\n" $0 : $0 }
    FILENAME == ARGV[1] { have[rule]; next }
    !(rule in have) { print rule }' $rules "$share/mosquitto/ratecount.acl"
}

update_rules() {
  local missing
  missing=$(missing_rules)
  [[ -n $missing ]] || return 0
  say "$rules lacks these access rules:"$'\n'"$missing"
  if agrees "Add them?"; then
    printf '%s\n\n%s\n' "$(<$rules)" "$missing" | save $rules 600 mosquitto:mosquitto
  else
    say "The access rules were left as they are."
  fi
}

# create_broker PORT: any port but 1883 makes it a second one.
create_broker() {
  local file=$first_broker unit
  [[ -e $rules ]] || save $rules 600 mosquitto:mosquitto <"$share/mosquitto/ratecount.acl"
  if (($1 == 1883)); then
    save $file 644 root:root <"$share/mosquitto/ratecount.conf"
  else
    file=$second_broker
    {
      sed "s/^listener 1883/listener $1/" "$share/mosquitto/ratecount.conf"
      printf '\npersistence_location /var/lib/mosquitto/\npersistence_file ratecount-broker.db\n'
    } | save $file 644 root:root
  fi
  unit=$(broker_unit)
  if ! systemctl restart "$unit"; then
    rm $file
    if [[ $unit == mosquitto ]]; then systemctl restart mosquitto || true; else systemctl stop "$unit" || true; fi
    fail "the broker did not start, so its new settings were removed. \`journalctl -u $unit\` says why."
  fi
}

# Has the broker read its accounts again, which disconnects only the clients whose account has gone. Debian's
# unit cannot reload it on a system without procps.
reload_broker() {
  local unit
  unit=$(broker_unit)
  if systemctl is-active --quiet "$unit"; then systemctl kill --signal=HUP "$unit"; else systemctl start "$unit"; fi ||
    fail "the broker does not run. \`journalctl -u $unit\` says why."
}

has_account() { [[ -e $passwords ]] && NAME=$1 awk -F: '$1 "" == ENVIRON["NAME"] { found = 1 } END { exit !found }' $passwords; }

# Whether the access rules give this name a role other than a sensor's.
has_role() { grep -qsxF "user $1" $rules "$share/mosquitto/ratecount.acl"; }

# put_account NAME [PASSWORD_FILE]: without a password, it removes the account.
put_account() (
  exec 9<"${passwords%/*}"
  flock 9
  : >"$work/account"
  if (($# > 1)); then
    printf '%s:%s\n' "$1" "$(<"$2")" >"$work/account"
    mosquitto_passwd -U "$work/account"
  fi
  [[ ! -e $passwords ]] || NAME=$1 awk -F: '$1 "" != ENVIRON["NAME"]' $passwords >>"$work/account"
  save $passwords 600 mosquitto:mosquitto <"$work/account"
)

# grant NAME: makes the account unless it is there. Its password is then in $accounts/NAME.password.
grant() {
  local file=$accounts/$1.password
  if [[ ! -s $file ]]; then
    ! has_account "$1" || agrees "The account $1 was made by hand. Give it a new password, which ends the old one?" ||
      fail "nothing was changed."
    mkdir -p "$accounts"
    random_hex 16 | save "$file" 600 root:root
  fi
  put_account "$1" "$file"
  reload_broker
}
