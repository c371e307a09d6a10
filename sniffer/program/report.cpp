#include <fmt/format.h>
#include <sys/utsname.h>

#include <fstream>

#include "common/log.hpp"
#include "sniffer/capture/file_source.hpp"
#include "sniffer/program/commands.hpp"
#include "sniffer/program/loading.hpp"
#include "sniffer/program/privileges.hpp"
#include "sniffer/program/source_report.hpp"
#include "sniffer/program/system.hpp"
#include "sniffer/sources/interfaces.hpp"

namespace ratecount::sniffer {
namespace {

constexpr Duration kReportLength = std::chrono::minutes{1};

std::string distribution_name() {
  constexpr std::string_view kKey = "PRETTY_NAME=";
  std::ifstream facts("/etc/os-release");
  for (std::string line; std::getline(facts, line);) {
    std::erase(line, '"');
    if (line.starts_with(kKey)) return line.substr(kKey.size());
  }
  return "an unknown distribution";
}

void print_versions() {
  utsname system{};
  ::uname(&system);
  fmt::print("ratecount-sniffer {} on {}\n{} {} {}, {}\n", RATECOUNT_VERSION, distribution_name(),
             std::data(system.sysname), std::data(system.release), std::data(system.machine),
             capture_library_version());
}

int report_on_file(const SnifferOptions& options) {
  Pseudonymiser pseudonymiser = load_pseudonymiser(options);
  InputFile input(options.read);
  input.interrupt_on(stop_request().descriptor());
  FileSource source(std::move(input));
  SourceReport report;
  for (Probe probe; source.next(probe);) {
    if (const auto record = pseudonymiser.record(probe)) report.add(*record);
  }
  print_versions();
  fmt::print("\na capture file, link type {}\n{}", describe_link_type(static_cast<int>(source.link())),
             report.text(source.counts(), source.reception(), 0));
  return 0;
}

/// Returns a report for each source, in order.
std::vector<SourceReport> listen_for_report(std::vector<LiveSensor>& sensors, Duration start) {
  std::vector<SourceReport> reports;
  for (const LiveSensor& sensor : sensors) reports.resize(reports.size() + sensor.watches.size());
  for (bool last = false; !last;) {
    wait_for_frames(sensors);
    const Duration now = read_instant().uptime;
    last = stop_request().wait() || now - start >= kReportLength;
    bool ended = true;
    auto report = reports.begin();
    for (LiveSensor& sensor : sensors) {
      for (SourceWatch& watch : sensor.watches) {
        watch.poll(now, [&](const Probe& probe) {
          if (const auto record = sensor.pseudonymiser.record(probe)) report->add(*record);
        });
        ended = ended && watch.source().ended();
        ++report;
      }
    }
    last = last || ended;
  }
  return reports;
}

}  // namespace

int run_report(const SnifferOptions& given) {
  if (given.is_replay()) return report_on_file(given);
  const SnifferOptions options = with_monitors_by_default(given);
  std::vector<LiveSensor> sensors = make_sensors(options, load_pseudonymiser(options));
  const Duration start = read_instant().uptime;
  for (LiveSensor& sensor : sensors) {
    for (SourceWatch& watch : sensor.watches) watch.open(start);
  }
  MqttSettings unused;
  drop_privileges(options, unused);
  log_info("listening for a minute; Ctrl-C ends it sooner");

  // Warnings name their source, and some interfaces are named after their address.
  set_log_sink([](LogLevel, std::string_view) {});
  std::vector<SourceReport> reports;
  try {
    reports = listen_for_report(sensors, start);
  } catch (const UserError&) {
    set_log_sink({});
    throw;
  }
  set_log_sink({});

  print_versions();
  fmt::print("listened for {:.0f} s\n", to_seconds(read_instant().uptime - start));
  auto report = reports.begin();
  for (const LiveSensor& sensor : sensors) {
    for (const SourceWatch& watch : sensor.watches) {
      const LiveSource& source = watch.source();
      fmt::print("\n{}: {}\n{}", source.description(), watch.hearing() ? "hears" : "does not hear",
                 (report++)->text(source.counts(), source.reception(), source.missed()));
    }
  }
  return 0;
}

}  // namespace ratecount::sniffer
