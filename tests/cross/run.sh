#!/usr/bin/env bash
# Cross-builds the sniffer for arm64, and its portable tests for big-endian MIPS, and runs both under
# qemu-user. Usage: tests/cross/run.sh [arm64|mips]...   Everything is kept in build-cross/.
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
  [[ ! -e $prefix/complete || ! -e $prefix/lib/crc32.o ]] || return 0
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
  mips-linux-gnu-gcc -w -c zlib/crc32.c -o "$prefix/lib/crc32.o"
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
  printf '#include "%s"\n' common/files.cpp schemas/batch_writer.cpp sniffer/{batching,decode,pseudonym}/*.cpp \
    tests/sniffer/portable/*.cpp >"$work/portable.cpp"
  mips-linux-gnu-g++ -std=c++20 -DFMT_HEADER_ONLY -I. -isystem "$prefix/include" -static -o "$work/portable_tests" \
    "$work/portable.cpp" "$prefix"/lib/{gtest.o,crc32.o,libsodium.a} -latomic 2>"$work/portable.log" ||
    { cat "$work/portable.log" && false; } 
  qemu-mips "$work/portable_tests" --gtest_brief=1
  echo "mips: the decoding, pseudonym and batching tests passed"
)

(($#)) || set -- arm64 mips
"$root/deploy/dependencies.sh" cross
mkdir -p "$work"
for target in "$@"; do
  case $target in
    arm64) test_arm64 ;;
    mips) test_mips ;;
    *) echo "Unknown target '$target'. Use arm64 or mips." >&2 && exit 2 ;;
  esac
done
