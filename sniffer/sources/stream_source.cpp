#include "common/clock.hpp"
#include "common/log.hpp"
#include "sniffer/capture/file_source.hpp"
#include "sniffer/sources/piped_source.hpp"
#include "sniffer/sources/remote_clock.hpp"

namespace ratecount::sniffer {
namespace {

void read_capture_stream(InputFile input, PipedSource& source) {
  FileSource capture(std::move(input));
  source.describe_link(capture.link());
  RemoteClock clock(PipedSource::kLag - std::chrono::milliseconds{500});
  Probe probe;
  while (const auto verdict = capture.next_frame(probe)) {
    const bool usable = verdict == Verdict::probe || verdict == Verdict::unverified;
    probe.time = usable ? clock.to_local(probe.time, system_time()) : system_time();
    source.put(*verdict, probe);
  }
  if (!capture.warning().empty() && !source.stopping().wait()) log_warning("{}", capture.warning());
}

}  // namespace

std::unique_ptr<LiveSource> make_stream_source(const std::filesystem::path& path) {
  if (std::error_code absent; path != "-" && std::filesystem::is_regular_file(path, absent)) {
    log_warning("--stream takes all of {} as heard just now. To count a saved capture, use --read.",
                path.string());
  }
  return std::make_unique<PipedSource>(
      path, read_capture_stream, "a capture stream",
      "Check the monitor interface at the far end, and run tcpdump there with -U -w -");
}

}  // namespace ratecount::sniffer
