#include <csignal>
#include <memory>

#include "common/error.hpp"
#include "common/log.hpp"
#include "processor/cli/commands.hpp"
#include "processor/service/broker/broker_link.hpp"
#include "processor/service/service.hpp"
#include "processor/service/storage/site_loading.hpp"

namespace ratecount::cli {
namespace {

void serve(const std::vector<std::string>& files) {
  // A closed log pipe and a file size limit are errors to report, not reasons to die.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  std::vector<config::Config> sites;
  sites.reserve(files.size());
  for (const std::string& file : files) sites.push_back(service::load_site(file, config::ConfigUse::service));
  service::Service service(
      std::move(sites),
      [](const config::Config& site) { return service::connect_to_broker(site, system_time); },
      {.takes_signals = true});
  if (!service.run()) {
    throw UserError("the service has stopped, but its state could not be saved",
                    "Free some space before the next start, which goes on from the journal");
  }
  log_info("stopped");
}

}  // namespace

void add_serve_command(CLI::App& app) {
  const auto files = std::make_shared<std::vector<std::string>>();
  CLI::App& command =
      *app.add_subcommand("serve", "Count live from MQTT, and write to MQTT, InfluxDB and a page");
  command.add_option("--config", *files, "A site's configuration; repeat it for several sites")
      ->type_name("FILE")
      ->required();
  command.footer(
      "Runs until SIGINT or SIGTERM, and logs to standard error. SIGHUP makes it take a changed\n"
      "configuration. The smallest one is:\n\n"
      "  site = \"campus\"\n"
      "  [mqtt]\n"
      "  url = \"tcp://127.0.0.1:1883\"\n\n"
      "The page is at http://127.0.0.1:8080/. Other machines need listen in [http], and either the\n"
      "token or a place in open_to. Host names other than this machine's need allowed_hosts.\n\n"
      "Example:\n  ratecount serve --config /etc/ratecount/ratecount.toml");
  command.callback([files] { serve(*files); });
}

}  // namespace ratecount::cli
