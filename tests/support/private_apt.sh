# shellcheck shell=bash
# Fetches Debian packages without touching the machine's own package state.

# private_apt FOLDER ARCHITECTURE PROGRAM ARGUMENT...
# Runs apt-get or apt-cache as if on an empty machine of that architecture, with its state in FOLDER.
# APT_RELEASE may name another release than this machine's.
private_apt() {
  local state=$1 architecture=$2 program=$3
  shift 3
  local options=(
    -o "APT::Architecture=$architecture" -o "APT::Architectures::=$architecture"
    -o "APT::Sandbox::User=$(id -un)" -o Debug::NoLocking=1
    -o "Dir::State=$state" -o "Dir::State::status=$state/status" -o "Dir::Cache=$state"
    -o "Dir::Etc::sourcelist=$state/sources.list" -o Dir::Etc::sourceparts=-
  )
  if [[ ! -e $state/updated ]]; then
    mkdir -p "$state/lists/partial" "$state/archives/partial"
    : >"$state/status"
    local source
    source="[signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $(debian_mirror)"
    source+=" ${APT_RELEASE:-$(debian_release)} main"
    printf 'deb %s\ndeb-src %s\n' "$source" "$source" >"$state/sources.list"
    apt-get "${options[@]}" -qq --error-on=any update >&2
    touch "$state/updated"
  fi
  "$program" "${options[@]}" "$@"
}

# This machine's release, such as bookworm.
debian_release() { sed -n 's/^VERSION_CODENAME=//p' /etc/os-release; }

# The mirror that this machine gets its release from.
debian_mirror() {
  # shellcheck disable=SC2016 # apt expands it.
  apt-get indextargets --no-release-info --format '$(REPO_URI)' "Release: $(debian_release)" 'Component: main' |
    sed -n 1p
}
