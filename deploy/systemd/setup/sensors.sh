# shellcheck shell=bash disable=SC2154 # server-setup.sh sets the variables.
# The commands that add and retire sensors and accounts. docs/sniffer.md describes a sensor's code.

make_key() { random_hex 32 | save "$key" 600 root:root; }

require_server() { ! is_new_site || fail "this server is not set up yet. Run \`ratecount-setup\` first."; }

# The service judges the name. Mosquitto's password file cannot hold a colon.
check_sensor_name() {
  [[ $name != *[[:cntrl:]\\:]* ]] || fail "a sensor's name cannot hold a colon, a backslash or a control character. Choose another." 2
  ! has_role "$name" || fail "$name is the account of a program, not of a sensor. Choose another name." 2
  printf 'site = "s"\nstate_dir = "none"\n[mqtt]\nurl = "tcp://127.0.0.1"\n[[area]]\nname = "a"\nsensors = [%s]\n' \
    "$(quoted "$name")" >"$work/name.toml"
  check_settings "$work/name.toml"
}

# The service's broker, as the sensor reaches it.
sensor_broker() {
  local scheme host port
  split_url "$(setting mqtt url)" || fail "$config names no broker. Run \`ratecount-setup --own-broker\`."
  if [[ -n $address ]]; then
    host=$address
    [[ $address != *:*:* || $address == \[* ]] || host=[$address]
  elif [[ -z $here ]] && is_loopback "$host"; then
    host=$(own_address)
  fi
  split_url "$scheme://$host:$port" || fail "--address needs a host name or an IP address, without a port." 2
  echo "$scheme://$host:$port"
}

# Prints the lines of a code that sign the sensor in, and makes its account where that is ours to do.
sensor_login() {
  local password
  if uses_own_broker; then
    grant "$name"
    username=$name password=$(<"$accounts/$name.password")
  elif [[ -z $username ]]; then
    return
  elif [[ $username == "$(setting mqtt username)" ]]; then
    password=$(secret_of mqtt password)
  else
    password=$(read_password "$username")
  fi
  printf 'username=%s\npassword=%s\n' "$username" "$password"
}

add_sensor() {
  local url login body code
  require_server
  check_sensor_name
  url=$(sensor_broker)
  if uses_own_broker; then
    [[ -z $username ]] || fail "on RateCount's own broker, a sensor's account has the sensor's name. Leave --username out." 2
  elif [[ -z $username && -n $(setting mqtt username) ]]; then
    fail "$(setting mqtt url) is your own broker, so make the sensor's account there, and name it with --username. To share the service's, add --username $(setting mqtt username)." 2
  fi
  [[ -z $here ]] || command -v ratecount-sniffer-setup >/dev/null ||
    fail "this machine has no sniffer. Install the package ratecount-sniffer."
  if [[ ! -e $key ]]; then
    say "The site's key is not on this machine. If the site has sniffers, copy $key from one of them to here."
    agrees "Make a new key instead, which they do not share?" || fail "nothing was changed."
    make_key
  fi

  login=$(sensor_login)
  body=$(printf '%s\n' "broker=$url" "site=$(setting '' site)" "sensor=$name" ${login:+"$login"} \
    "key=$(tr -d ' \t\r\n' <"$key")" | base64 | tr -d '\n')
  code=rc1.$body.$(printf %s "$body" | sha256sum | cut -c 1-8)
  if [[ -n $here ]]; then
    printf '%s\n' "$code" | ratecount-sniffer-setup --code-file -
  else
    say "On the sensor \"$name\", run \`sudo ratecount-sniffer-setup\` and paste this code. It will connect to $url."
    say "The code holds a password and the site's key, so keep it to yourself:"
    printf '%s\n' "$code"
  fi
}

stop_local_sniffer() {
  grep -qsxF -e "SENSOR=$(quoted "$name")" -e "SENSOR=$name" "$etc/sniffer.env" || return 0
  systemctl disable --quiet --now ratecount-sniffer
  say "The sniffer on this machine is stopped."
}

retire_sensor() {
  local revoked='' status waited='' deadline=$((SECONDS + 60))
  require_server
  check_sensor_name
  stop_local_sniffer
  if ! uses_own_broker; then
    say "$(setting mqtt url) is your own broker, so revoke the sensor's account there."
  elif has_account "$name"; then
    rm -f "$accounts/$name.password"
    put_account "$name"
    reload_broker
    revoked=yes
    say "The account of \"$name\" is revoked."
  fi

  # Mosquitto sends no last will for a revoked client, so the service has to notice the silence.
  while status=$(ask_service /api/v1/sensors -X DELETE -G --data-urlencode "sensor=$name") &&
    [[ $status == 409 && $(answered error) == *"still report"* ]] && ((SECONDS < deadline)); do
    [[ -n $waited ]] || say "Waiting for the sensor to fall silent, which takes about half a minute."
    waited=yes
    sleep 1
  done
  case $status in
    200) say "The service has forgotten the sensor. What it counted stays." ;;
    404) [[ -n $revoked ]] || fail "there is no sensor \"$name\". The page lists them under Sensors." ;;
    000) fail "the service does not answer, so it still expects the sensor. Start it, and run this again." ;;
    *) fail "the service keeps the sensor for now, because $(answered error) Then run this again." ;;
  esac
}

add_account() {
  require_server
  uses_own_broker || fail "$(setting mqtt url) is your own broker, so make the account there."
  if [[ $name == ratecount || $name == */* ]] || ! grep -qxF "user $name" "$rules"; then
    fail "the access rules in $rules know these programs: $(sed -n '/^user ratecount$/d; s/^user //p' "$rules" | sort -u | xargs). For a sensor, use add-sensor." 2
  fi
  grant "$name"
  say "Connect to $(sensor_broker) as $name, with this password:"
  cat "$accounts/$name.password"
}
