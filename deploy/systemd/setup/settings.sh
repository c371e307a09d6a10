# shellcheck shell=bash disable=SC2154 # server-setup.sh sets the variables.
# Reads and changes single keys of ratecount.toml, and asks the service that it describes. Only plain tables with one
# key on a line are understood. `ratecount check` judges every result before it is used.

# shellcheck disable=SC2016 # This is awk.
track_table='/^[ \t]*\[/ { table = $0; gsub(/^[ \t]*\[[ \t]*|[ \t]*\].*/, "", table) }'

# setting TABLE KEY [FILE]: the first text in the key's value. The top level is the table "".
setting() {
  [[ -e ${3:-$config} ]] || return 0
  awk -v wanted="$1" -v key="$2" "$track_table"'
    table == wanted && $0 ~ "^[ \t]*" key "[ \t]*=" && match($0, /"([^"\\]|\\.)*"|\047[^\047]*\047/) {
      text = substr($0, RSTART + 1, RLENGTH - 2); gsub(/\\"/, "\"", text); print text; exit
    }' "${3:-$config}"
}

# has_secret TABLE NAME: whether the draft gives it in any of its three forms.
has_secret() { [[ -n $(setting "$1" "$2(_file|_env)?" "$draft") ]]; }

# secret_of TABLE NAME
secret_of() {
  local file variable
  file=$(setting "$1" "$2_file") variable=$(setting "$1" "$2_env")
  if [[ -n $file ]]; then
    (cd "$etc" && tr -d '\r' <"$file")
  elif [[ -n $variable ]]; then
    (load_environment && printenv "$variable")
  else
    setting "$1" "$2"
  fi
}

# Exports what systemd gives the service.
load_environment() {
  local variable value
  [[ -e $etc/ratecount.env ]] || return 0
  while IFS='=' read -r variable value || [[ -n $variable ]]; do
    value=${value#[\"\']}
    [[ ! $variable =~ ^[A-Za-z_][A-Za-z0-9_]*$ ]] || export "$variable=${value%[\"\']}"
  done <"$etc/ratecount.env"
}

quoted() { printf '"%s"' "${1//\"/\\\"}"; }

changes=()

# put_setting TABLE KEY TEXT: sets the key in the draft, or removes it if the text is empty, and notes the change.
put_setting() {
  [[ $(setting "$1" "$2" "$draft") != "$3" ]] || return 0
  local line=${3:+$2 = $(quoted "$3")}
  changes+=("${1:+[$1] }${line:-no $2}")
  LINE=$line awk -v wanted="$1" -v key="$2" '
    function put() { if (!done++ && ENVIRON["LINE"] != "") print ENVIRON["LINE"] }
    FNR == 1 { table = "" }
    '"$track_table"'
    { is_key = table == wanted && $0 ~ "^[ \t]*" key "[ \t]*=" }
    NR == FNR { present += is_key; next }
    is_key { put(); next }
    !present && wanted == "" { put() }
    { print }
    !present && table == wanted { put() }
    END { if (!done) { print "\n[" wanted "]"; put() } }' "$draft" "$draft" >"$work/next"
  cat "$work/next" >"$draft"
}

# check_settings FILE: fails with the service's own words, but without the file's name.
check_settings() {
  local output
  output=$(load_environment && ratecount check --config "$1" 2>&1) ||
    fail "$(sed -e 's/^ratecount: //' -e "s|$1[:0-9]* *||g" <<<"$output") Nothing was changed." 2
}

# page_url HOST: where the page is, if the service listens on every address and is called by that one.
page_url() {
  local listen
  listen=$(setting http listen)
  listen=${listen/#0.0.0.0/$1}
  listen=${listen/#\[::\]/$1}
  echo "http://${listen:-127.0.0.1:8080}"
}

# ask_service PATH [CURL_OPTION]...: prints the status code, or 000 without an answer. The body goes to $work/answer.
ask_service() {
  : >"$work/answer"
  curl -q -s --noproxy '*' --max-time 10 -H @<(printf 'RateCount-Token: %s\n' "$(secret_of http admin_token)") \
    -o "$work/answer" -w '%{http_code}' "${@:2}" "$(page_url 127.0.0.1)$1" || true
}

# answered KEY: each text of that key in the last answer.
answered() { { grep -oE "\"$1\":\"([^\"\\\\]|\\\\.)+\"" "$work/answer" || true; } | sed -e 's/^"[a-z]*":"//' -e 's/"$//' -e 's/\\\(.\)/\1/g'; }
