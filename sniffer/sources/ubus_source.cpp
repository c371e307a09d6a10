#include <array>

#include "common/clock.hpp"
#include "sniffer/decode/remote.hpp"
#include "sniffer/sources/piped_source.hpp"

namespace ratecount::sniffer {
namespace {

void read_ubus_lines(InputFile input, PipedSource& source) {
  constexpr std::size_t kLongestLine = 16384;
  std::string line;
  const auto end_line = [&] {
    Probe probe{.time = system_time()};
    if (line.find_first_not_of(" \t\r") != std::string::npos) {
      source.put(line.size() > kLongestLine ? Verdict::malformed : decode_ubus_line(line, probe), probe);
    }
    line.clear();
  };
  std::array<char, 4096> block{};
  while (const std::size_t size = input.read(block)) {
    for (const char letter : std::string_view(block.data(), size)) {
      if (letter == '\n') {
        end_line();
      } else if (line.size() <= kLongestLine) {
        line += letter;
      }
    }
  }
  end_line();
}

}  // namespace

std::unique_ptr<LiveSource> make_ubus_source(const std::filesystem::path& path) {
  return std::make_unique<PipedSource>(
      path, read_ubus_lines, "ubus",
      std::string("Start ubus subscribe again: after a Wi-Fi reload it falls silent without ending. ") +
          kHostapdOmissions,
      LiveSource::kLongPatience, kHostapdOmissions);
}

}  // namespace ratecount::sniffer
