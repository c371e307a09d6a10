#include <csignal>
#include <memory>

#include "processor/cli/commands.hpp"
#include "processor/service/broker/safe_levels.hpp"
#include "processor/service/storage/site_loading.hpp"

namespace ratecount::cli {

void add_safe_levels_command(CLI::App& app) {
  const auto file = std::make_shared<std::string>();
  CLI::App& command = *app.add_subcommand("safe-levels", "Send every trigger's safe level after a crash");
  require_config(command, *file);
  command.footer(
      "The service sends the safe levels itself when it is stopped. Its systemd unit runs this command\n"
      "when it has ended in any other way. Run it as the service's user, and only while the service is\n"
      "not running.\n\n"
      "Example:\n  ratecount safe-levels --config /etc/ratecount/ratecount.toml");
  command.callback([file] {
    std::signal(SIGPIPE, SIG_IGN);
    service::send_safe_levels(service::load_with_rooms(*file, config::ConfigUse::service));
  });
}

}  // namespace ratecount::cli
