#!/usr/bin/env bash
# Makes a release of the last commit in build-release/dist, with checksums. Run it on Debian (amd64).
# Usage: deploy/release.sh [PART]...
#
#   amd64, arm64  the packages ratecount and ratecount-sniffer, for this machine's release of Debian
#   image         the container image for amd64, as an archive for `docker load`
#   app           the folder of the Home Assistant app, with the packages of both architectures
#
# The default is all four. The image and the app are built on Debian 12, so other releases make only packages.
# Parts that were made from the same commit stay. The builds are kept, so a second run compiles only what changed.
#
#   JOBS        compilations at once; default: one for each processor
#   BASE_IMAGE  what the image is built on, in any form that buildah takes; default: docker.io/library/debian:12-slim
set -euo pipefail
umask 022

repository=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
work=$repository/build-release
source=$work/source
sysroot=$work/sysroot-arm64
dist=$work/dist
# shellcheck source=tests/support/private_apt.sh
source "$repository/tests/support/private_apt.sh"

fail() {
  echo "release: $*" >&2
  exit 1
}

# A checkout leaves out what is not committed, and touches only the files that differ.
check_out() {
  [[ -z $(git -C "$repository" status --porcelain) ]] ||
    echo "release: changes that are not committed are left out." >&2
  git init --quiet "$source"
  git -C "$source" fetch --quiet --update-shallow "$repository" HEAD
  git -C "$source" checkout --quiet --force --detach FETCH_HEAD
  git -C "$source" clean --quiet -dfx
  version=$(sed -n 's/^project(RateCount VERSION \([0-9.]*\).*/\1/p' "$source/CMakeLists.txt")
  SOURCE_DATE_EPOCH=$(git -C "$source" log -1 --format=%ct) # CPack dates the packages' files with it.
  export SOURCE_DATE_EPOCH

  local origin
  origin="RateCount $version, from commit $(git -C "$source" rev-parse HEAD), for Debian $(debian_release)"
  grep -qsxF "$origin" "$dist/VERSION" || rm -rf "$dist"
  mkdir -p "$dist"
  rm -f "$dist/SHA256SUMS" # Only a run that ends well leaves one.
  echo "$origin" >"$dist/VERSION"
}

unpack_arm64_libraries() {
  local state=$work/apt-arm64 wanted package link
  wanted=$("$source/deploy/dependencies.sh" --list build | grep -e '-dev$' | grep -vx dpkg-dev | paste -sd,)
  wanted+=",libstdc++6"
  ! grep -qsxF "$wanted" "$sysroot/complete" || return 0
  rm -rf "$state" "$sysroot"
  private_apt "$state" arm64 apt-get -qq -y --download-only --no-install-recommends satisfy "$wanted" >/dev/null
  mkdir -p "$sysroot"/{DEBIAN,usr/lib}
  ln -s usr/lib "$sysroot/lib"
  for package in "$state"/archives/*.deb; do
    dpkg-deb --fsys-tarfile "$package" | tar -x --keep-directory-symlink -C "$sysroot"
    # Only the packages of shared libraries have these.
    dpkg-deb --info "$package" shlibs >>"$sysroot/DEBIAN/shlibs" 2>/dev/null || true
    dpkg-deb --info "$package" symbols >>"$sysroot/DEBIAN/symbols" 2>/dev/null || true
  done
  # An absolute link would lead out to this machine's own libraries.
  find "$sysroot" -lname '/*' | while read -r link; do ln -sfn "$sysroot$(readlink "$link")" "$link"; done
  rm -rf "$state"
  echo "$wanted" >"$sysroot/complete"
}

# make_packages ARCHITECTURE [CMAKE_OPTION]...
make_packages() {
  local build=$work/$1
  cmake -S "$source" -B "$build" --preset release -G Ninja --log-level=WARNING "${@:2}" \
    -DCMAKE_CXX_COMPILER_LAUNCHER="${CMAKE_CXX_COMPILER_LAUNCHER:-}" >/dev/null
  cmake --build "$build" --parallel "${JOBS:-$(nproc)}"
  rm -rf "$build/packages"
  DEB_HOST_ARCH=$1 cpack --config "$build/CPackConfig.cmake" -B "$build/packages" >/dev/null
  cp "$build"/packages/*.deb "$dist/"
}

make_amd64() { make_packages amd64; }

make_arm64() {
  unpack_arm64_libraries
  make_packages arm64 --toolchain "$source/cmake/arm64.cmake" -DCMAKE_SYSROOT="$sysroot"
}

# copy_package ARCHITECTURE FOLDER
copy_package() {
  local package=$dist/ratecount_${version}_$1.deb
  [[ -e $package ]] || fail "this commit has no package for $1 yet. Add the part '$1'."
  cp "$package" "$2/"
}

make_image() {
  local context=$work/image archive=$dist/ratecount_${version}_amd64.image.tar
  rm -rf "$context" "$archive" "$archive.gz"
  mkdir -p "$context/packages"
  copy_package amd64 "$context/packages"
  buildah build --format docker --tag "ratecount:$version" --file "$source/deploy/compose/Dockerfile" \
    --build-context build="$context" --build-arg BASE="${BASE_IMAGE:-docker.io/library/debian:12-slim}" "$context"
  buildah push --quiet "ratecount:$version" "docker-archive:$archive:ratecount:$version"
  gzip -n "$archive"
}

make_app() {
  local app=$work/app
  rm -rf "$app" "$dist/home-assistant"
  cp -r "$source/deploy/home-assistant/ratecount" "$app"
  copy_package amd64 "$app"
  copy_package arm64 "$app"
  mkdir "$dist/home-assistant"
  mv "$app" "$dist/home-assistant/ratecount"
}

write_checksums() (
  cd "$dist"
  find . -type f -printf '%P\0' | LC_ALL=C sort -z | xargs -0 sha256sum >"$work/SHA256SUMS"
  mv "$work/SHA256SUMS" .
)

[[ $(dpkg --print-architecture 2>/dev/null) == amd64 ]] ||
  fail "this needs Debian on amd64. To build the packages of another system, see docs/install.md."
possible=(amd64 arm64)
[[ $(debian_release) != bookworm ]] || possible+=(image app)
(($#)) || set -- "${possible[@]}"
for part in "$@"; do
  printf '%s\n' "${possible[@]}" | grep -xF -e "$part" >/dev/null ||
    fail "'$part' is no part that Debian $(debian_release) can make. Use any of: ${possible[*]}."
done

"$repository/deploy/dependencies.sh" build release
mkdir -p "$work"
exec {lock}>"$work/lock"
flock --nonblock "$lock" || fail "another release is being made in $work. Wait for it to end."
check_out
for part in "${possible[@]}"; do
  [[ " $* " == *" $part "* ]] || continue
  echo "== $part (at $SECONDS s)"
  "make_$part"
done
write_checksums
echo "== $(<"$dist/VERSION") is in $dist:"
ls "$dist"
