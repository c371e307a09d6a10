# shellcheck shell=bash disable=SC2154 # The quick start sets work, bin, began, areas and service_pid.
# Half a year of history for the simulated building, so that the page has two terms to report on.
#
# Realistic phones and a count every minute would take hours for that long. These crowds follow the same
# daily curve, but stay longer and have simple devices that probe seldom. In the two large rooms, only one
# person in four has a device. The service counts them once in half an hour.

# Reads the configuration, and prints the one for that time. InfluxDB gets none of it.
half_year_config() {
  LC_ALL=C awk '
    /^\[/ { table = $1 }
    $1 == "name" { large = /Library|Main hall/ }
    $1 == "window" { $3 = "\"1h\"\nlongest_interval = \"1h\"" }
    $1 == "step" { $3 = "\"30m\"" }
    $1 == "ratio" && large { $3 /= 4 }
    table != "[influxdb]"'
}

# replay_weeks AREA WEEKS_AGO WEEKS CROWD_OPTION...: the last week ends just before the past day begins.
replay_weeks() {
  "$bin/ratecount" simulate --intervals uniform --interval-mean 24m --interval-deviation 90s --stay 3h "${@:4}" \
    --start "$((began - began % 1800 - 86400 - $2 * 7 * 86400))" --duration "$((7 * $3))d" | sniff "$1" --read -
}

# The sizes allow for each area's ratio of devices to people.
replay_half_year_of() {
  case $1 in
    library) # The first term ends with two quiet weeks.
      replay_weeks library 26 11 --seed 1 --people 21
      replay_weeks library 15 2 --seed 1 --people 13
      replay_weeks library 13 13 --seed 1 --people 21
      ;;
    cafe) replay_weeks cafe 26 26 --seed 2 --people 32 ;;
    hall) # It is twice as busy in the second term.
      replay_weeks hall 26 13 --seed 3 --people 16
      replay_weeks hall 13 13 --seed 3 --people 33
      ;;
    office) # Its sensor was dead for a week.
      replay_weeks office 26 16 --seed 4 --people 16
      replay_weeks office 9 9 --seed 4 --people 16
      ;;
  esac
}

# The service runs with half_year_config, and is given the real configuration afterwards.
replay_half_year() {
  local area job jobs=()
  for area in "${areas[@]}"; do
    replay_half_year_of "$area" 2>>"$work/weeks.log" &
    jobs+=("$!")
  done
  for job in "${jobs[@]}"; do wait "$job" || fail "$(<"$work/weeks.log")"; done
  wait_for stored_since "$(date +%s)"
  write_config >"$work/ratecount.toml"
  kill -HUP "$service_pid"
  wait_for grep -q 'has been reloaded' "$work/service.log"
}
