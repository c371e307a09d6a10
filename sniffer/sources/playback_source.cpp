#include <algorithm>

#include "common/clock.hpp"
#include "common/log.hpp"
#include "sniffer/capture/file_source.hpp"
#include "sniffer/sources/piped_source.hpp"

namespace ratecount::sniffer {
namespace {

void play_capture(InputFile input, PipedSource& source, double speed) {
  using Steady = std::chrono::steady_clock;
  using Seconds = std::chrono::duration<double>;
  FileSource capture(std::move(input));
  source.describe_link(capture.link());
  const Steady::time_point start = Steady::now();
  std::optional<Time> first;
  constexpr Time kNoTime = Time::min();  // Stays for a frame whose time is impossible.
  for (Probe probe{.time = kNoTime}; const auto verdict = capture.next_frame(probe); probe.time = kNoTime) {
    // Damaged frames keep their pace too, so that an unreadable capture is reported for as long as it lasts.
    if (probe.time == kNoTime) {
      probe.time = system_time();
    } else {
      if (!first) first = probe.time;
      const auto early = [&] { return Seconds(probe.time - *first) / speed - (Steady::now() - start); };
      while (early().count() > 0) {
        const auto pause =
            std::chrono::ceil<std::chrono::milliseconds>(std::min<Seconds>(early(), Seconds{60}));
        if (source.stopping().wait(std::max(pause, {}))) return;
      }
      probe.time =
          system_time() + std::chrono::round<Duration>(std::max<Seconds>(early(), -PipedSource::kLag));
    }
    source.put(*verdict, probe);
  }
  if (!capture.warning().empty() && !source.stopping().wait()) log_warning("{}", capture.warning());
}

}  // namespace

std::unique_ptr<LiveSource> make_playback_source(const std::filesystem::path& path, double speed) {
  return std::make_unique<PipedSource>(
      path, [speed](InputFile input, PipedSource& source) { play_capture(std::move(input), source, speed); },
      "a capture played as if live", "The capture has a gap here", LiveSource::kLongPatience);
}

}  // namespace ratecount::sniffer
