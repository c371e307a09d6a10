#include "common/log.hpp"
#include "sniffer/program/commands.hpp"
#include "sniffer/program/system.hpp"
#include "sniffer/pseudonym/site_key.hpp"

namespace ratecount::sniffer {
namespace {

int run_sniffer(const SnifferOptions& options) {
  if (!options.create_key.empty()) {
    SiteKey::random().save(options.create_key);
    log_info("created {}; give a copy to each sniffer of the site, and to nobody else",
             options.create_key.string());
    return 0;
  }
  if (options.check) return run_check(options);
  handle_stop_signals();
  if (options.report) return run_report(options);
  return options.is_replay() ? run_replay(options) : run_live(options);
}

}  // namespace
}  // namespace ratecount::sniffer

int main(int count, char** arguments) {
  try {
    const auto parsed = ratecount::sniffer::parse_sniffer_options(count, arguments);
    const auto* options = std::get_if<ratecount::sniffer::SnifferOptions>(&parsed);
    return options != nullptr ? ratecount::sniffer::run_sniffer(*options) : std::get<int>(parsed);
  } catch (const std::exception& error) {
    ratecount::log_line(ratecount::LogLevel::error, error.what());
    return 1;
  }
}
