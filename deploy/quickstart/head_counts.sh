# shellcheck shell=bash disable=SC2154 # The quick start sets work, listen, page_port and began.
# Head counts for the simulated café, the one area of simulated.toml that starts uncalibrated.

# Hours into the replayed day, in the order in which its counts are given.
hours_to_count=(12 4 20 8 16 2 22 6 18 10 14)

# true_people SECONDS_SINCE_1970
true_people() {
  local truth=$work/truth.$BASHPID.csv
  simulate cafe --start "$1" --duration 1s --output /dev/null --truth "$truth"
  sed -n 2p "$truth" | cut -d, -f2
}

# estimate_in KEY JSON: the first estimate under the key, as "17 people (9 to 26)".
estimate_in() {
  [[ $2 =~ \"$1\":\{\"value\":([^,]*),\"low\":([^,]*),\"high\":([^\}]*) ]] || { echo unknown && return; }
  LC_ALL=C printf '%.0f people (%.0f to %.0f)' "${BASH_REMATCH[@]:1}"
}

give_past_head_count() {
  ((${#hours_to_count[@]})) || { say "The replayed day has no more counts to give." && return; }
  local at=$((began - 86400 + 3600 * hours_to_count[0])) people time answer
  hours_to_count=("${hours_to_count[@]:1}")
  people=$(true_people "$at")
  time=$(date -u -d "@$at" +%FT%TZ)
  # The header comes from a file, which keeps the token out of the list of processes.
  answer=$(curl -sS --noproxy '*' -H @<(echo "Authorization: Bearer $(<"$work/token")") \
    -d "{\"area\": \"Café\", \"people\": $people, \"time\": \"$time\"}" "http://$listen:$page_port/api/v1/headcounts")
  [[ $answer =~ \"calibration\":\"([a-z]*) ]] || { say "The head count was refused: $answer" && return; }
  local calibration=${BASH_REMATCH[1]}
  say "Head count: $people in the Café at $time. The estimate for then had been $(estimate_in estimate "$answer")."
  say "  Its calibration is $calibration. The latest count goes from $(estimate_in people_before "$answer")" \
    "to $(estimate_in people "$answer")."
}

explain_head_counts() {
  say "The Café is not calibrated, so its range is wide. A few head counts narrow it:"
  say "  - Press Enter to send a true count from the replayed day."
  say "  - Or, once it is no longer partial, tap in the true number that its lines below give:"
  say "    $1?area=Caf%C3%A9&view=count#token=$(<"$work/token")"
}

# Never succeeds, so that wait_for goes on watching the servers.
answer_enter_key() {
  # A job in the background would be stopped for reading its terminal.
  [[ ! -t 0 || $(cut -d' ' -f5 /proc/$$/stat) == "$(cut -d' ' -f8 /proc/$$/stat)" ]] || return 1
  if read -rt 0.1 _; then give_past_head_count 2>&3; fi
  return 1
}
