#!/usr/bin/env bash
# Builds for other processors, and runs the result under qemu-user. Everything is kept in build-cross/.
# Usage: tests/cross/run.sh [arm64|mips|state]...
#
#   arm64  the sniffer publishes the expected pseudonym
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

unpack_arm64_libraries() {
  local sysroot=$1 state=$work/apt-arm64 package link
  [[ ! -e $sysroot/complete ]] || return 0
  rm -rf "$state"
  private_apt "$state" arm64 apt-get -qq -y --download-only --no-install-recommends install \
    libcli11-dev libfmt-dev libpaho-mqtt-dev libpaho-mqttpp-dev libpcap-dev libsodium-dev libssl-dev zlib1g-dev
  for package in "$state"/archives/{lib,linux-libc,zlib}*.deb; do dpkg-deb -x "$package" "$sysroot"; done
  # An absolute link would lead out to this machine's own libraries.
  find "$sysroot" -lname '/*' | while read -r link; do ln -sfn "$sysroot$(readlink "$link")" "$link"; done
  touch "$sysroot/complete"
}

# One probe request, whose pseudonym under the key 000102...1f the portable tests know too.
write_capture_and_key() {
  python3 - "$1" "$2" <<'PYTHON'
import pathlib, sys
pathlib.Path(sys.argv[1]).write_bytes(bytes.fromhex(
    "d4c3b2a1 0200 0400 00000000 00000000 ffff0000 69000000  3068f265 00000000 18000000 18000000"
    "4000 0000 ffffffffffff daa1190b2c3d ffffffffffff 3012"))
pathlib.Path(sys.argv[2]).write_text(bytes(range(32)).hex())
PYTHON
}

test_arm64() (
  sysroot=$work/sysroot-arm64
  build=$work/arm64
  unpack_arm64_libraries "$sysroot"
  cmake -S "$root" -B "$build" --log-level=WARNING --toolchain "$root/tests/cross/arm64.cmake" \
    -DCMAKE_SYSROOT="$sysroot" -DRATECOUNT_PROCESSOR=OFF >/dev/null
  cmake --build "$build" -j "$jobs" >/dev/null

  write_capture_and_key "$build/probe.pcap" "$build/site.key"
  port=$(python3 -c 'import socket; s = socket.socket(); s.bind(("127.0.0.1", 0)); print(s.getsockname()[1])')
  mosquitto -p "$port" 2>"$build/mosquitto.log" &
  trap 'kill $!' EXIT
  subscribe=(mosquitto_sub -h 127.0.0.1 -p "$port" -c -i service -q 1 -t ratecount/campus/probes/arm64)
  for _ in {1..100}; do "${subscribe[@]}" -E 2>/dev/null && break; sleep 0.1; done
  timeout 120 qemu-aarch64 -L "$sysroot" "$build/bin/ratecount-sniffer" --read "$build/probe.pcap" \
    --broker "tcp://127.0.0.1:$port" --site campus --sensor arm64 --key-file "$build/site.key"
  "${subscribe[@]}" -C 1 -W 30 | grep -qF '"id":"735fa4237aa50d08"'
  echo "arm64: the sniffer published the expected pseudonym"
)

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

(($#)) || set -- arm64 mips state
"$root/deploy/dependencies.sh" cross
mkdir -p "$work"
for target in "$@"; do
  case $target in
    arm64) test_arm64 ;;
    mips) test_mips ;;
    state) test_state ;;
    *) echo "Unknown target '$target'. Use arm64, mips or state." >&2 && exit 2 ;;
  esac
done
