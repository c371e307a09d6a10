#!/usr/bin/env bash
# Checks which groups of processor/ include which. All share one include root, so the linker cannot.
# Usage: tests/include_rules.sh [ROOT]
set -euo pipefail
cd "${1:-$(dirname "${BASH_SOURCE[0]}")/..}"

status=0
# forbid RULE PATTERN FOLDER...
forbid() {
  if grep -rnP --include='*.[ch]pp' "^\s*#\s*include\s*[\"<]$2" "${@:3}"; then
    echo "The lines above break a rule: $1." >&2
    status=1
  fi
}

forbid 'counting includes no other group' 'processor/(?!counting/)' processor/counting
forbid 'history includes only counting' 'processor/(?!counting/|history/)' processor/history
forbid 'outputs do not include tools' processor/tools/ processor/outputs
forbid 'tools do not include outputs' processor/outputs/ processor/tools
forbid 'only cli includes service' processor/service/ processor/{config,outputs,tools}
forbid 'nothing includes cli' processor/cli/ processor/{config,outputs,service,tools}
forbid 'the sniffer and the shared code do not include the processor' processor/ common schemas sniffer
forbid 'includes start at the root of the project' '[^">]*\.\./' common processor schemas sniffer
exit $status
