#include <memory>

#include "processor/cli/capture_options.hpp"
#include "processor/cli/terminal.hpp"
#include "processor/tools/inspection/record_dump.hpp"
#include "processor/tools/inspection/site_report.hpp"

namespace ratecount::cli {
namespace {

struct InspectOptions {
  CaptureOptions capture;
  bool records = false;
  std::vector<std::string> files;
};

void inspect_files(const InspectOptions& options) {
  const config::Config config = options.capture.config();
  const tools::Recording recording =
      options.records ? tools::load_record_dumps(options.files) : options.capture.load(options.files, config);
  if (options.records) print_summary(recording.summary);
  print_output(tools::describe_site(config.counting, recording));
}

}  // namespace

void add_inspect_command(CLI::App& app) {
  const auto options = std::make_shared<InspectOptions>();
  CLI::App& command = *app.add_subcommand(
      "inspect", "Show what each sensor hears, and the error to expect at each window length");
  command.add_option("files", options->files, "pcap, pcapng, .gz or CSV; - is standard input")
      ->type_name("[SENSOR=]FILE")
      ->required();
  options->capture.add_to(command);
  command
      .add_flag("--records", options->records,
                "The files are JSON lines from mosquitto_sub or ratecount-sniffer --print")
      ->excludes("--ignore-file");
  command.footer(
      "For each sensor, and then each area: channels, a histogram of signals, the share of random\n"
      "addresses, the intervals with tests of the paper's assumptions, and the error by window length.\n\n"
      "Examples:\n"
      "  ratecount inspect day.pcap\n"
      "  ratecount inspect --config site.toml ap1=north.pcap ap2=south.pcap\n"
      "  mosquitto_sub -v -W 900 -t 'ratecount/campus/probes/+' | ratecount inspect --records -");
  command.callback([options] { inspect_files(*options); });
}

}  // namespace ratecount::cli
