#include "sniffer/program/options.hpp"

#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <algorithm>

#include "common/error.hpp"
#include "common/log.hpp"
#include "common/names.hpp"
#include "common/time_text.hpp"

namespace ratecount::sniffer {
namespace {

constexpr const char* kSummary =
    "Listens for Wi-Fi probe requests, replaces each address with a pseudonym, and publishes the records "
    "over MQTT.\n";

constexpr const char* kExamples = R"(Examples:
  ratecount-sniffer --create-key site.key
  ratecount-sniffer --check --interface mon0 --broker tcp://server --key-file site.key
  ratecount-sniffer --interface mon0 --broker tcp://server --site campus --sensor ap1 --key-file site.key
  ratecount-sniffer --aruba 10.0.0.2 --sender hall=10.0.0.11 --sender lab=10.0.0.12 --print
  ssh ap 'tcpdump -i mon0 -U -w - type mgt subtype probe-req' | ratecount-sniffer --stream - --print

To run the sniffer as a service on this machine's own radio, run ratecount-sniffer-setup as root.)";

/// Declares options under one heading of the help. All take plain text, which keeps the program small.
class OptionGroup {
 public:
  OptionGroup(CLI::App& app, std::string heading) : app_(app), heading_(std::move(heading)) {}

  CLI::Option* add(const char* name, const char* value, const char* help,
                   std::function<void(const std::string&)> take) {
    const auto take_each = [name, take = std::move(take)](const CLI::results_t& results) {
      try {
        for (const std::string& given : results) take(given);
      } catch (const UserError& error) {
        throw UserError(name, error);
      }
      return true;
    };
    return app_.add_option(name, CLI::callback_t(take_each), help)->type_name(value)->group(heading_);
  }

  template <class Text>
  void text(const char* name, const char* value, const char* help, Text& target) {
    add(name, value, help, [&target](const std::string& given) { target = given; });
  }

  void list(const char* name, const char* value, const char* help, std::vector<std::string>& target) {
    add(name, value, help, [&target](const std::string& given) { target.push_back(given); })->take_all();
  }

  void flag(const char* name, const char* help, bool& target) {
    app_.add_flag_callback(name, [&target] { target = true; }, help)->group(heading_);
  }

 private:
  CLI::App& app_;
  std::string heading_;
};

double number_between(const std::string& text, double least, double most) {
  char* end = nullptr;
  const double number = std::strtod(text.c_str(), &end);
  if (*end == '\0' && number >= least && number <= most) return number;
  throw UserError(fmt::format("'{}' is not a number in range", text),
                  fmt::format("Give {} to {}", least, most));
}

void add_sender(const std::string& text, std::vector<ConfiguredSender>& senders) {
  const std::size_t equals = text.rfind('=');
  const bool named = equals != std::string::npos;
  ConfiguredSender sender{named ? text.substr(0, equals) : "",
                          IpAddress::parse(named ? text.substr(equals + 1) : text)};
  if (named) check_name("sensor", sender.sensor);
  if (std::ranges::count(senders, sender.address, &ConfiguredSender::address) > 0) {
    throw UserError(sender.address.text() + " is given twice",
                    "Access points that share an address cannot be told apart, so run a sniffer for each, at "
                    "an address or port of its own");
  }
  senders.push_back(std::move(sender));
}

void declare_sources(CLI::App& app, SnifferOptions& options) {
  OptionGroup group(app, "Sources (all but --read can be combined, with one UDP stream at most)");
  const auto endpoint = [&](const char* name, DatagramFormat format, const char* help) {
    group
        .add(name, "ADDRESS[:PORT]", help,
             [&options, format](const std::string& text) { options.endpoints.push_back({format, text}); })
        ->take_all();
  };
  group.list("--interface", "NAME", "Capture on an interface that is in monitor mode", options.interfaces);
  group.list("--hostapd", "SOCKET", "Get probe requests from hostapd's control socket",
             options.hostapd_sockets);
  endpoint("--tzsp", DatagramFormat::tzsp, "Receive MikroTik's stream at this local address (port 37008)");
  endpoint("--aruba", DatagramFormat::aruba, "Receive Aruba's stream at this local address (port 5555)");
  endpoint("--cisco", DatagramFormat::cisco, "Receive Cisco's stream at this local address (port 5000)");
  group
      .add("--sender", "[SENSOR=]ADDRESS",
           "An access point that may send such a stream (required); with SENSOR=, it is a sensor of its own",
           [&](const std::string& text) { add_sender(text, options.senders); })
      ->take_all();
  group.list("--stream", "PIPE", "Read a capture as it is being made; - is standard input", options.streams);
  group.list("--ubus", "PIPE", "Read the output of 'ubus subscribe'; - is standard input",
             options.ubus_streams);
  group.text("--read", "FILE", "Replay a pcap, pcapng or .gz capture; - is standard input", options.read);
  group.add("--speed", "N", "Play that capture as if it were live, at N times its pace",
            [&](const std::string& text) { options.speed = number_between(text, 0.001, 1e6); });
  group.add("--deaf-after", "DURATION",
            "Report no data after this long without a frame; 0s for never (default: 30s or 1h, by source)",
            [&](const std::string& text) { options.deaf_after = parse_duration(text); });
}

void declare_broker(CLI::App& app, SnifferOptions& options) {
  OptionGroup group(app, "Broker");
  group.list("--broker", "URL", "tcp://HOST[:PORT], or ssl:// for TLS; repeat it for a cluster",
             options.mqtt.urls);
  group.text("--site", "NAME", "The site, as in the service's configuration", options.site);
  group.text("--sensor", "NAME", "This sniffer's name, unique in the site", options.sensor);
  group.text("--username", "NAME", "The account on the broker (default: $RATECOUNT_MQTT_USERNAME)",
             options.mqtt.username);
  group.text("--password-file", "FILE", "A file with its password (default: $RATECOUNT_MQTT_PASSWORD)",
             options.password_file);
  group.text("--ca-file", "FILE", "Certificate authorities to trust (default: the system's)",
             options.mqtt.ca_file);
  group.text("--cert-file", "FILE", "A client certificate for TLS", options.mqtt.cert_file);
  group.text("--cert-key-file", "FILE", "The private key of that certificate", options.mqtt.key_file);
  group.add("--buffer-mb", "N", "Memory for records while the broker or the service is away (default: 1.5)",
            [&](const std::string& text) {
              options.buffer_bytes = static_cast<std::size_t>(1e6 * number_between(text, 0.01, 1000));
            });
}

void declare_privacy(CLI::App& app, SnifferOptions& options) {
  OptionGroup group(app, "Privacy");
  group.text("--key-file", "FILE", "The key that all sniffers of the site share", options.key_file);
  group.add("--rotate-at", "HH:MM",
            "When pseudonyms change, in UTC; the same on all sniffers (default: 03:00)",
            [&](const std::string& text) { options.rotate_at = parse_time_of_day(text); });
  group.list("--ignore-file", "FILE", "Addresses and vendor prefixes to leave out", options.ignore_files);
  // Released command lines have it. Without a group, it stays out of the help.
  app.add_flag_callback("--no-sequence-numbers", [] {})->group("");
  group.text("--user", "NAME", "The user to run as once the sources are open (default for root: nobody)",
             options.user);
}

void declare_actions(CLI::App& app, SnifferOptions& options) {
  OptionGroup group(app, "Instead of publishing");
  group.flag("--print", "Write records to standard output, one JSON object a line", options.print);
  group.flag("--check", "List the interfaces, and test the sources, clock, key and broker", options.check);
  group.flag("--report", "Listen for a minute, and print a summary without addresses or network names",
             options.report);
  group.text("--create-key", "FILE", "Write a new site key", options.create_key);
}

void require_publishing_options(const SnifferOptions& options) {
  std::string missing;
  const auto need = [&](bool absent, const char* name) {
    if (absent) missing += fmt::format("{}{}", missing.empty() ? "" : ", ", name);
  };
  need(options.mqtt.urls.empty(), "--broker");
  need(options.site.empty(), "--site");
  need(options.sensor.empty() && options.has_own_sensor(), "--sensor");
  need(options.key_file.empty(), "--key-file");
  if (!missing.empty())
    throw UserError("publishing needs " + missing, "Add that, or use --print to see the records");
}

void check_senders(const SnifferOptions& options) {
  if (!options.senders.empty() && options.endpoints.size() != 1) {
    throw UserError("--sender needs exactly one --tzsp, --aruba or --cisco",
                    "Give one of them, and run a sniffer for each further one");
  }
  if (options.senders.empty() && !options.endpoints.empty()) {
    throw UserError("--tzsp, --aruba and --cisco take datagrams only from known senders",
                    "Add --sender ADDRESS for each access point, or --sender SENSOR=ADDRESS to make it a "
                    "sensor of its own");
  }
}

void check_combination(const SnifferOptions& options) {
  if (!options.site.empty()) check_name("site", options.site);
  if (!options.sensor.empty()) check_name("sensor", options.sensor);
  if (options.speed && options.read.empty()) throw UserError("--speed needs a capture", "Add --read FILE");
  if (!options.read.empty() && options.live_source_count() > 0) {
    throw UserError("--read cannot be combined with another source", "Run a sniffer for each");
  }
  if (std::ranges::count(options.streams, "-") + std::ranges::count(options.ubus_streams, "-") > 1) {
    throw UserError("standard input is named twice", "Give the other source a named pipe");
  }
  check_senders(options);
  if (options.report && (options.check || options.print)) {
    throw UserError("--report cannot be combined with --check or --print", "Run them one after the other");
  }
  if (options.check || options.report || !options.create_key.empty()) return;
  if (options.read.empty() && options.live_source_count() == 0) {
    throw UserError(
        "no source is given",
        "Add --interface NAME or --read FILE; --check lists the interfaces and --help the options");
  }
  if (!options.print) require_publishing_options(options);
}

}  // namespace

bool SnifferOptions::has_own_sensor() const {
  return senders.empty() || live_source_count() > endpoints.size() ||
         std::ranges::any_of(senders, [](const ConfiguredSender& sender) { return sender.sensor.empty(); });
}

std::variant<SnifferOptions, int> parse_sniffer_options(int count, const char* const* arguments) {
  constexpr int kUsageError = 2;
  SnifferOptions options;
  CLI::App app(kSummary, "ratecount-sniffer");
  app.set_version_flag("--version", "ratecount-sniffer " RATECOUNT_VERSION);
  app.footer(kExamples);
  declare_sources(app, options);
  declare_broker(app, options);
  declare_privacy(app, options);
  declare_actions(app, options);
  try {
    app.parse(count, arguments);
    check_combination(options);
  } catch (const CLI::ExtrasError&) {
    // Only the option is named: what follows it may be a password.
    const std::string word = app.remaining().front();
    log_error("{} is not an option. See --help.",
              word.starts_with('-') ? word.substr(0, word.find('=')) : "a word without a leading --");
    return kUsageError;
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : kUsageError;
  } catch (const UserError& error) {
    log_error("{}", error.what());
    return kUsageError;
  }
  return options;
}

}  // namespace ratecount::sniffer
