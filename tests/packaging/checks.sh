# shellcheck shell=bash
# Shared by the scripts of this folder.

fail() {
  echo "packaging: $*" >&2
  exit 1
}

# Shows a command's output only if it fails.
quietly() {
  local output
  output=$("$@" 2>&1) || fail "$* failed: $(tail -n 40 <<<"$output")"
}

# expect TEXT COMMAND...: the command succeeds and prints the text.
expect() {
  local output
  output=$("${@:2}") || fail "${*:2} failed: $(tail -n 20 <<<"$output")"
  [[ $output == *"$1"* ]] || fail "${*:2} printed no '$1': $(tail -n 20 <<<"$output")"
}

# expect_people FILE: this output of `ratecount count` has a sound count of more than one person.
expect_people() {
  awk -F, '$5 + 0 > 1 && $10 == "ok" { found = 1 } END { exit !found }' "$1" || fail "nobody was counted in $1"
}
