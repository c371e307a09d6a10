#!/usr/bin/env bash
# Builds for a 32-bit big-endian processor, and runs the result under qemu-user. Everything is kept in
# build-cross/. tests/packaging/release.sh tries arm64.
# Usage: tests/cross/run.sh [mips|state]...
#
#   mips   the sniffer's portable tests pass on 32-bit big-endian MIPS
#   state  stored state opens on that MIPS, and this machine reads what it wrote
#
# For `state`, RATECOUNT_BUILD_DIR may name an existing build with tests, to save making one.
set -euo pipefail

root=$(cd "$(dirname "$0")/../.." && pwd)
work=$root/build-cross
jobs=${JOBS:-$(nproc)}
# shellcheck source=tests/support/private_apt.sh
source "$root/tests/support/private_apt.sh"

# Debian 12 has no libraries for big-endian MIPS, so this builds them from its source packages.
build_mips_libraries() (
  prefix=$1
  [[ ! -e $prefix/complete || ! -e $prefix/lib/libz.a ]] || return 0
  rm -rf "$prefix" "$work/apt-mips"
  mkdir -p "$prefix"/{source,include,lib} && cd "$prefix/source"
  private_apt "$work/apt-mips" "$(dpkg --print-architecture)" apt-get -qq --download-only source libsodium zlib >/dev/null
  tar -xf libsodium_*.orig.tar.* --strip-components=1
  cp -r src/libsodium/include/sodium{,.h} "$prefix/include"
  cp builds/msvc/version.h "$prefix/include/sodium"
  find src -name '*.c' -print0 | xargs -0 -P "$jobs" -I{} \
    mips-linux-gnu-gcc -w -DCONFIGURED -DNATIVE_BIG_ENDIAN -I"$prefix/include/sodium" -c {} -o {}.o
  find src -name '*.o' -exec mips-linux-gnu-ar qs "$prefix/lib/libsodium.a" {} + 2>/dev/null
  mkdir zlib && tar -xf zlib_*.orig.tar.[bgx]z* -C zlib --strip-components=1
  cp zlib/{zlib,zconf}.h "$prefix/include"
  mips-linux-gnu-gcc -w -c zlib/{adler32,crc32,deflate,inffast,inflate,inftrees,trees,zutil}.c
  mips-linux-gnu-ar qs "$prefix/lib/libz.a" ./*.o 2>/dev/null
  gtest=/usr/src/googletest
  cp -r $gtest/google{test,mock}/include/* /usr/include/fmt "$prefix/include"
  printf '#include "src/%s.cc"\n' gtest-all gmock-all gtest_main |
    mips-linux-gnu-g++ -std=c++20 -I$gtest/google{test,mock}{,/include} -c -x c++ - -o "$prefix/lib/gtest.o"
  touch "$prefix/complete"
)

test_mips() (
  prefix=$work/libraries-mips
  build_mips_libraries "$prefix"
  cd "$root"
  printf '#include "%s"\n' common/{encoding,files}.cpp schemas/batch_writer.cpp sniffer/{batching,decode,pseudonym}/*.cpp \
    tests/sniffer/portable/*.cpp >"$work/portable.cpp"
  mips-linux-gnu-g++ -std=c++20 -DFMT_HEADER_ONLY -I. -isystem "$prefix/include" -static -o "$work/portable_tests" \
    "$work/portable.cpp" "$prefix"/lib/{gtest.o,libz.a,libsodium.a} -latomic 2>"$work/portable.log" ||
    { cat "$work/portable.log" && false; } 
  qemu-mips "$work/portable_tests" --gtest_brief=1
  echo "mips: the decoding, pseudonym and batching tests passed"
)

# The sources of the stored-state test, one compilation unit to a line. They need only headers and zlib.
state_units() {
  find processor/counting -name '*.cpp' | sort | xargs
  echo common/{log,time_text}.cpp common/storage/*.cpp processor/service/storage/{checkpoint,journal_entry,output_state,outputs_version_one,saved_state}.cpp
  echo processor/outputs/{present,automation/{settings,trigger,triggers}}.cpp \
    processor/outputs/web/latest_results.cpp
  echo tests/service/storage/portable_test.cpp tests/support/paths.cpp
}

test_state() (
  prefix=$work/libraries-mips
  build=$work/state-mips
  "$root/deploy/dependencies.sh" build test
  build_mips_libraries "$prefix"
  mkdir -p "$build"
  ln -sfn /usr/include/{boost,protozero} "$prefix/include"
  cd "$root"
  rm -f "$build"/*
  state_units | nl | while read -ra unit; do printf '#include "%s"\n' "${unit[@]:1}" >"$build/${unit[0]}.cpp"; done
  # Unused functions are left out, and with them the libraries that only they need.
  printf '%s\0' "$build"/*.cpp | xargs -0 -P "$jobs" -I{} \
    mips-linux-gnu-g++ -std=c++20 -O0 -w -Wno-psabi -ffunction-sections -DFMT_HEADER_ONLY \
    -I. -isystem "$prefix/include" -DRATECOUNT_SOURCE_DIR="\"$root\"" -DRATECOUNT_BUILD_DIR='""' -c {} -o {}.o
  mips-linux-gnu-g++ -static -Wl,--gc-sections -o "$build/state_tests" "$build"/*.o \
    "$prefix"/lib/{gtest.o,libz.a} -latomic 2>"$build/link.log" || { cat "$build/link.log" && false; }
  RATECOUNT_STATE_OUT=$build/checkpoint qemu-mips "$build/state_tests" --gtest_brief=1

  native=${RATECOUNT_BUILD_DIR:-$work/native}
  [[ -n ${RATECOUNT_BUILD_DIR:-} ]] || cmake -S . -B "$native" -DRATECOUNT_TESTS=ON >/dev/null
  cmake --build "$native" -j "$jobs" --target storage_tests >/dev/null
  RATECOUNT_STATE_IN=$build/checkpoint "$native/tests/bin/storage_tests" \
    --gtest_filter='PortableState.*FromAnyMachine' >"$build/native.log" || true
  grep -qF '[  PASSED  ] 1 test.' "$build/native.log" || { cat "$build/native.log" && false; }
  echo "state: MIPS opened the stored files, and this machine opened the checkpoint that MIPS wrote"
)

(($#)) || set -- mips state
"$root/deploy/dependencies.sh" cross
mkdir -p "$work"
for target in "$@"; do
  case $target in
    mips) test_mips ;;
    state) test_state ;;
    *) echo "Unknown target '$target'. Use mips or state." >&2 && exit 2 ;;
  esac
done
