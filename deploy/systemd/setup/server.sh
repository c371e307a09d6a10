# shellcheck shell=bash disable=SC2154 # server-setup.sh sets the variables.
# The command that sets a server up. It asks all its questions and checks the new settings before it changes the
# broker or the service.

has_gathered_data() {
  local folder
  folder=$(setting '' state_dir)
  [[ -n $(cd "$etc" && ls -A "${folder:-/var/lib/ratecount}" 2>/dev/null) ]]
}

# A site is new while its settings are the package's, and the service has never run with them.
is_new_site() { [[ ! -e $config ]] || { cmp -s "$config" "$share/examples/ratecount.toml" && ! has_gathered_data; }; }

machine_timezone() {
  local link
  link=$(readlink /etc/localtime) || true
  if [[ $link == */zoneinfo/* ]]; then echo "${link##*/zoneinfo/}"; else cat /etc/timezone 2>/dev/null || echo UTC; fi
}

draft_new_site() {
  cat <<END
# Written by ratecount-setup. Rooms are made on the page. For more, see $(readlink -f "$share")/examples/ratecount.toml.
# After a change, run: systemctl reload ratecount

site = $(quoted "${site:-building}")
timezone = $(quoted "$(machine_timezone)")
state_dir = "/var/lib/ratecount"

[mqtt]
url = "tcp://127.0.0.1:1883"

[http]
listen = "0.0.0.0:$(free_port 8080)"

[home_assistant]
END
}

# make_secret FILE: in the settings' folder, for the service to read.
make_secret() {
  [[ ! -s $etc/$1 ]] || return 0
  provisional+=("$etc/$1")
  random_hex 16 | save "$etc/$1" 640 root:ratecount
}

draft_tokens() {
  # Without a token, an admin token serves as one, and printed QR codes depend on it.
  if ! has_secret http admin_token; then
    has_secret http token || { make_secret http-token && put_setting http token_file http-token; }
    make_secret admin-token
    put_setting http admin_token_file admin-token
    # Only a site without an admin token has the area "all" without naming it.
    if has_gathered_data && [[ -z $new ]] && ! grep -Eq '^[[:space:]]*(\[\[[[:space:]]*area|area[[:space:]]*=[[:space:]]*\[)' "$draft"; then
      printf '\n[[area]]\nname = "all"\n' >>"$draft"
      changes+=('[[area]] name = "all"')
    fi
  fi
}

# draft_login URL USERNAME PASSWORD_FILE
draft_login() {
  put_setting mqtt password ''
  put_setting mqtt password_env ''
  put_setting mqtt password_file "$3"
  put_setting mqtt username "$2"
  put_setting mqtt url "$1"
}

draft_given_broker() {
  local scheme host port
  [[ $broker == *://* ]] || broker=tcp://$broker
  split_url "$broker" || fail "--broker needs the form tcp://HOST[:PORT] or ssl://HOST[:PORT], without a password." 2
  if [[ -n $username ]]; then
    read_password "$username" >"$work/password"
    make_secret broker.password # The password takes its place once the changes are agreed.
    cmp -s "$work/password" "$etc/broker.password" || changes+=("the password that you gave, in broker.password")
  fi
  draft_login "$scheme://$host:$port" "$username" "${username:+broker.password}"
}

# Decides which broker the service uses, and sets own_port if that is RateCount's own.
draft_broker() {
  local scheme host port sign=''
  if [[ -n $broker ]]; then draft_given_broker && return; fi
  if uses_own_broker && [[ -n $(setting mqtt username) ]]; then own_port=$(broker_ports | head -n 1) && return; fi

  ! command -v mosquitto >/dev/null || has_own_broker || sign=$(sign_of_other_clients)
  if [[ -z $new$own_broker ]]; then
    # A site that works through another broker stays there, since its sensors do.
    split_url "$(setting mqtt url)" || return 0
    uses_own_broker || { is_loopback "$host" && ((port == 1883)) && ! has_own_broker && [[ -z $sign ]]; } || return 0
  fi
  command -v mosquitto >/dev/null || fail "Mosquitto is missing. Run \`apt install mosquitto\`, or name your broker with --broker."

  own_port=1883
  if has_own_broker; then
    own_port=$(broker_ports | head -n 1)
  elif [[ -n $sign ]]; then
    own_port=$(free_port 1884)
    say "This machine's broker is in use: $sign."
    say "RateCount's accounts and access rules would lock its clients out, so it stays as it is."
    agrees "Start a second broker for RateCount, on port $own_port?" ||
      fail "nothing was changed. To use the broker that you have, add --broker URL, and --username NAME if it has accounts."
  fi
  make_secret ratecount.password
  draft_login "tcp://127.0.0.1:$own_port" ratecount ratecount.password
  needs_account=yes
}

start_own_broker() {
  if [[ -n $needs_account ]] || { ! has_account ratecount && [[ -s $etc/ratecount.password ]]; }; then
    put_account ratecount "$etc/ratecount.password"
  fi
  if has_own_broker; then
    update_rules
    reload_broker
  else
    create_broker "$own_port"
  fi
  systemctl enable --quiet "$(broker_unit)"
  say "The broker listens on port $own_port, and lets in only its accounts."
}

start_service() {
  local status deadline=$((SECONDS + 20))
  systemctl enable --quiet ratecount
  systemctl "$1" ratecount || fail "the service did not start. \`journalctl -u ratecount\` says why."
  until status=$(ask_service /healthz) && [[ $status == 200 ]]; do
    if ((SECONDS > deadline)); then
      [[ $status != 000 ]] || fail "the page does not answer at $(page_url 127.0.0.1). \`journalctl -u ratecount\` says why."
      answered problem >&2
      fail "the service runs, but reports the fault above. \`journalctl -u ratecount\` says more. Mend it, and run this again."
    fi
    sleep 0.3
  done
}

set_up_server() {
  local new='' own_port='' needs_account='' start=start zone
  [[ -z $broker || -z $own_broker ]] || fail "--broker and --own-broker exclude each other. Give one." 2
  [[ -z $username || -n $broker ]] || fail "--username names an account on the broker of --broker. Give both." 2
  ! grep -rqsE '^(global_)?plugin .*ratecount_mosquitto' /etc/mosquitto/mosquitto.conf /etc/mosquitto/conf.d ||
    fail "RateCount runs inside the broker here, and this would start the service beside it. Remove the plugin first."

  if is_new_site; then new=yes && draft_new_site >"$draft"; else cat "$config" >"$draft"; fi
  if [[ -n $site && $site != "$(setting '' site "$draft")" ]]; then
    ! has_gathered_data || fail "this site is called $(setting '' site), and its sensors and data go by that name. Leave --site out." 2
    put_setting '' site "$site"
  fi
  [[ -z $timezone ]] || put_setting '' timezone "$timezone"
  draft_broker
  draft_tokens
  check_settings "$draft"
  if [[ -z $new ]] && ((${#changes[@]})); then
    say "$config needs these changes:"
    printf '  %s\n' "${changes[@]}" >&2
    agrees "Make them, and restart the service?" || fail "nothing was changed."
    cp -p "$config" "$config.before-setup"
  fi
  provisional=()

  # A site that has run may have sniffers with a key that is not here.
  [[ -e $key ]] || has_gathered_data || make_key
  [[ ! -e $key ]] || { chown root:root "$key" && chmod 600 "$key"; }
  [[ -z $own_port ]] || start_own_broker
  [[ ! -e $work/password ]] || save "$etc/broker.password" 640 root:ratecount <"$work/password"
  if [[ -n $new ]]; then
    save "$config" 644 root:root <"$draft" && start=restart
  elif ((${#changes[@]})); then
    save "$config" "$(stat -Lc %a "$config")" "$(stat -Lc %u:%g "$config")" <"$draft" && start=restart
  fi
  [[ -n $own_port ]] || say "The service uses your broker, $(setting mqtt url), which is unchanged. For one that has an account for each sensor, add --own-broker."
  start_service $start

  zone=$(setting '' timezone)
  say "The site \"$(setting '' site)\" is running, in the time zone ${zone:-$(machine_timezone)}."
  say "Add a sensor with \`ratecount-setup add-sensor NAME\`, and --here if it is this machine."
  say "This link signs you in as the owner, so keep it to yourself:"
  printf '%s/#token=%s\n' "$(page_url "$(own_address)")" "$(secret_of http admin_token)"
}
