#!/usr/bin/env bash
# Builds the app's image with buildah, and runs it against a stand-in for the Supervisor. The images are kept in
# build-home-assistant/. Usage: tests/home_assistant/app.sh [-k PATTERN]...
#
#   PACKAGE     the package ratecount for Debian 12; default: the one that `deploy/release.sh amd64` makes
#   BASE_IMAGE  what the image is built on, in any form that buildah takes; default: the Dockerfile's
set -euo pipefail
# shellcheck source=tests/home_assistant/install.sh
source "$(dirname "$0")/install.sh"

"$root/deploy/dependencies.sh" run test release
install_home_assistant
if [[ -z ${PACKAGE:-} ]]; then
  "$root/deploy/release.sh" amd64
  PACKAGE=$(echo "$root"/build-release/dist/ratecount_*_amd64.deb)
fi

# These settings need neither cgroups nor an overlay file system.
export BUILDAH_ISOLATION=chroot CONTAINERS_STORAGE_CONF=$work/storage.conf
printf '[storage]\ndriver = "vfs"\ngraphroot = "%s"\nrunroot = "%s"\n' "$work/images" "$work/images-run" \
  >"$CONTAINERS_STORAGE_CONF"

rm -rf "$work/context"
cp -r "$root/deploy/home-assistant/ratecount" "$work/context"
cp "$PACKAGE" "$work/context/"
buildah rm --all >/dev/null
buildah build --quiet --layers --tag ratecount-app ${BASE_IMAGE:+--from "$BASE_IMAGE"} "$work/context"
buildah rmi --prune >/dev/null
buildah from --quiet --pull-never --name ratecount-app \
  --add-host supervisor:172.30.32.2 --add-host core-mosquitto:172.30.33.0 ratecount-app >/dev/null
run_apart test_app "$@"
