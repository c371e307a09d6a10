# shellcheck shell=bash disable=SC2154 # The quick start sets work, bin, began and areas.
# Three weeks of history for the simulated building, so that the page can say what is usual.

# Realistic phones would take minutes to simulate for that long. These crowds come and go in the same way,
# but have simple devices that probe seldom. Their sizes allow for each area's ratio of devices to people.
declare -A simple_crowds=(
  [library]='--seed 1 --people 83'
  [cafe]='--seed 2 --people 32 --stay 30m'
  [hall]='--seed 3 --people 134 --stay 1h'
  [office]='--seed 4 --people 16 --stay 3h'
)

# replay_week AREA START
replay_week() {
  local crowd
  read -ra crowd <<<"${simple_crowds[$1]}"
  "$bin/ratecount" simulate "${crowd[@]}" --intervals uniform --interval-mean 8m --interval-deviation 30s \
    --start "$2" --duration 7d | sniff "$1" --read -
}

# A week at a time, since the service holds only so many open windows of a group and unsent results. The last
# week ends where the past day begins.
replay_past_weeks() {
  local weeks area job jobs
  for weeks in 3 2 1; do
    jobs=()
    for area in "${areas[@]}"; do
      replay_week "$area" "$((began - 86400 - weeks * 7 * 86400))" 2>>"$work/weeks.log" &
      jobs+=("$!")
    done
    for job in "${jobs[@]}"; do wait "$job" || fail "$(<"$work/weeks.log")"; done
    wait_for stored_since "$(date +%s)"
  done
}
