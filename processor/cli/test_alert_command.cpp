#include <fmt/format.h>

#include <csignal>
#include <memory>

#include "common/error.hpp"
#include "processor/cli/commands.hpp"
#include "processor/cli/terminal.hpp"
#include "processor/config/config.hpp"
#include "processor/outputs/alerts/receivers.hpp"
#include "processor/service/storage/site_loading.hpp"

namespace ratecount::cli {
namespace {

void send_test_alert(const std::string& file) {
  // It is read as for the plugin, which needs no broker.
  const config::Config config = service::load_with_rooms(file, config::ConfigUse::plugin);
  const auto outcomes = outputs::try_alert_receivers(config.alerts, {config.site, config.timezone});
  if (outcomes.empty()) {
    throw UserError(fmt::format("{} names no receiver for alerts", file),
                    "Add webhook to [alerts], or a table [alerts.email]");
  }
  std::size_t failed = 0;
  for (const outputs::ReceiverStatus& outcome : outcomes) {
    if (!outcome.problem.empty()) ++failed;
    print_output(fmt::format("{}: {}\n", outcome.name,
                             outcome.problem.empty() ? "The test alert was accepted." : outcome.problem));
  }
  flush_output();
  if (failed > 0) {
    throw UserError(fmt::format("the test alert did not reach {} of {} receivers", failed, outcomes.size()),
                    "Mend what is named above, and try again");
  }
}

}  // namespace

void add_test_alert_command(CLI::App& app) {
  const auto file = std::make_shared<std::string>();
  CLI::App& command = *app.add_subcommand("test-alert", "Send a test alert to the webhook and by e-mail");
  require_config(command, *file);
  command.footer(
      "It works whether or not the service is running.\n\n"
      "Example:\n  ratecount test-alert --config /etc/ratecount/ratecount.toml");
  command.callback([file] {
    std::signal(SIGPIPE, SIG_IGN);
    send_test_alert(*file);
  });
}

}  // namespace ratecount::cli
