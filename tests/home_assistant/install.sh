# shellcheck shell=bash
# Installs Home Assistant and Playwright into $work, once for each version of this file's lists.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
work=$root/build-home-assistant
python=$work/python/bin/python

pinned=(homeassistant==2026.12.2 playwright)
# Home Assistant would fetch these integrations' packages at its start, but it gets no network.
integrations=(assist_pipeline assist_satellite camera conversation ffmpeg frontend hardware hassio image_upload
  infrared mqtt network radio_frequency recorder stream tts)

install_home_assistant() {
  local wanted="${pinned[*]} ${integrations[*]}" package
  [[ $(cat "$work/installed" 2>/dev/null) != "$wanted" ]] || return 0
  if [[ ! -x $python ]]; then
    command -v micromamba >/dev/null ||
      { echo "Home Assistant needs Python 3.14, which this takes from conda-forge. Install micromamba." >&2 && exit 1; }
    micromamba create --yes --quiet --prefix "$work/python" --channel conda-forge python=3.14 uv
  fi
  "$work/python/bin/uv" pip install --quiet --python "$python" "${pinned[@]}"
  package=$("$python" -c 'import homeassistant; print(homeassistant.__path__[0])')
  "$python" -c '
import json, sys
for name in sys.argv[2:]:
    print(*json.load(open(f"{sys.argv[1]}/components/{name}/manifest.json")).get("requirements", []), sep="\n")
' "$package" "${integrations[@]}" >"$work/requirements.txt"
  "$work/python/bin/uv" pip install --quiet --python "$python" --requirement "$work/requirements.txt" \
    --constraint "$package/package_constraints.txt"
  echo "$wanted" >"$work/installed"
}

# run_apart MODULE [ARGUMENT]...: runs a module's tests in a network that has only loopback. Whatever they
# start ends with them.
run_apart() {
  # shellcheck disable=SC2016 # The inner shell expands it.
  PYTHONPATH=$root/tests/support:$root/tests/home_assistant unshare --net --pid --fork --mount-proc --kill-child \
    bash -ec 'ip link set lo up; "$@"; exit' - "$python" -m unittest --verbose "$@"
}

((EUID == 0)) || { echo "This makes a network namespace. Run it as root." >&2 && exit 1; }
