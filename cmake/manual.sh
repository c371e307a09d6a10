#!/bin/sh
# Usage: manual.sh PROGRAM OUTPUT.gz [EMULATOR [ARGUMENT]...]
# Writes a man page from the --help of a program and of its commands, so that the two cannot differ.
set -eu

program=$1
output=$2
name=${program##*/}
shift 2

# From version 2.5, CLI11 writes its headings in capitals, aligns long options, and leaves out "Usage:".
help_of() {
  text=$("$@" --help)
  printf '%s\n' "$text" | sed -E -e 's/ +$//' -e 's/^(OPTIONS|POSITIONALS|SUBCOMMANDS):$/\L\u&/' \
    -e 's/^  (-.), +--/  \1,--/' -e 's/^ {10}--/  --/' -e "s#^([^ ]*/)?($name( [a-z-]+)* \\[OPTIONS\\])#Usage: \\2#"
}

# Turns one help text into roff. With a command's name, that is a section and its headings are subsections.
to_roff() {
  sed -e 's/\\/\\e/g; s/-/\\-/g; s/'\''/\\(aq/g' | awk -v command="$1" '
    function verbatim(on) { if (on != unfilled) print on ? ".nf" : ".fi"; unfilled = on }
    function heading(text) {
      verbatim(0)
      print command == "" ? ".SH \"" toupper(text) "\"" : ".SS \"" text "\""
    }
    NR == 1 { print command == "" ? ".SH DESCRIPTION" : ".SH \"" toupper(command) "\"" }
    /^$/ { verbatim(0); listing = 0; blank = 1; next }
    /^Usage: / { heading("Synopsis"); print substr($0, 8); blank = 0; next }
    /^[A-Z][^.]*:$/ && length($0) < 64 {
      heading(substr($0, 1, length($0) - 1)); listing = !/^Example/; blank = 0; next
    }
    blank { print ".PP"; blank = 0 }
    listing && /^  [^ ]/ {
      line = substr($0, 3); gap = index(line "  ", "  ")
      print ".TP\n\\fB" substr(line, 1, gap - 1) "\\fR"
      $0 = substr(line, gap)
    }
    listing { sub(/^ +/, ""); if ($0 != "") print "\\&" $0; next }
    { verbatim($0 ~ /^ /); print "\\&" $0 }
    END { verbatim(0) }'
}

help=$(help_of "$@" "$program")
commands=$(printf '%s\n' "$help" | sed -n '/^Subcommands:/,/^$/s/^  \([a-z][a-z-]*\).*/\1/p')
if [ -z "$commands" ] && printf '%s\n' "$help" | grep -q SUBCOMMAND; then
  echo "manual.sh: found no commands in the --help of $name. Adapt this script to its layout." >&2
  exit 1
fi
page=$(
  printf '.TH "%s" 1 "" "%s" "User Commands"\n.nh\n.ad l\n' "$name" "$("$@" "$program" --version)"
  printf '.SH NAME\n%s \\- %s\n' "$name" "$(printf '%s\n' "$help" | sed -n '1s/\.$//p' | sed 's/^./\l&/')"
  printf '%s\n' "$help" | to_roff ""
  for command in $commands; do help_of "$@" "$program" "$command" | to_roff "$name $command"; done
  printf '.SH FILES\n.TP\n/etc/ratecount/\nSettings of the systemd services.\n'
  printf '.TP\n/usr/share/doc/ratecount/\nThe manual, from the package ratecount.\n'
)
printf '%s\n' "$page" | gzip -9n >"$output"
