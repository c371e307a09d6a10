#pragma once

#include <set>
#include <string>
#include <variant>
#include <vector>

#include "common/mqtt/message.hpp"
#include "processor/config/config.hpp"
#include "processor/service/event.hpp"
#include "schemas/payload_reader.hpp"
#include "schemas/topics.hpp"

namespace ratecount::service {

/// Reads the messages that concern one site. It does no I/O.
class MessageReader {
 public:
  struct Irrelevant {};
  struct HomeAssistantStarted {};
  /// The reason is safe to log: it quotes no payload.
  struct Refused {
    std::string reason;
  };
  using Reading = std::variant<Irrelevant, Event, HomeAssistantStarted, Refused>;

  explicit MessageReader(const config::Config& config);

  std::vector<std::string> subscriptions() const;
  /// Whether a topic is among the subscriptions. Quick, and safe from any thread.
  bool wants(std::string_view topic) const;

  /// One thread at a time.
  Reading read(const IncomingMessage& message, Time arrival);

 private:
  Reading read_batch(std::string_view sensor, std::string_view payload, Time arrival);
  Reading read_presence(std::string_view sensor, std::string_view payload);

  Topics topics_;
  std::set<std::string, std::less<>> cameras_;
  std::set<std::string, std::less<>> home_assistant_status_;  ///< Empty without Home Assistant.
  PayloadReader reader_;
};

}  // namespace ratecount::service
