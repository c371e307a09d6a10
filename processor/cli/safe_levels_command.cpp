#include <csignal>
#include <memory>

#include "processor/cli/commands.hpp"
#include "processor/service/broker/safe_levels.hpp"
#include "processor/service/storage/maintenance.hpp"

namespace ratecount::cli {

void add_safe_levels_command(CLI::App& app) {
  const auto file = std::make_shared<std::string>();
  CLI::App& command = *app.add_subcommand("safe-levels", "Send every trigger's safe level after a crash");
  command.add_option("--config", *file, "The site's configuration")->type_name("FILE")->required();
  command.footer(
      "The service sends the safe levels itself when it is stopped. Its systemd unit runs this command when "
      "it\n"
      "has ended in any other way. Run it as the service's user, and only while the service is not "
      "running.\n\n"
      "Example:\n  ratecount safe-levels --config /etc/ratecount/ratecount.toml");
  command.callback([file] {
    std::signal(SIGPIPE, SIG_IGN);
    service::send_safe_levels(service::load_with_rooms(*file, config::ConfigUse::service), system_time,
                              std::chrono::seconds{10});
  });
}

}  // namespace ratecount::cli
