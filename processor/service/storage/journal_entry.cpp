#include "processor/service/storage/journal_entry.hpp"

#include <sstream>

#include "processor/counting/stored/batch_fields.hpp"
#include "processor/counting/stored/version_one.hpp"

namespace ratecount {

template <>
struct Stored<service::BatchEvent> {
  static void fields(auto& field, auto& it) {
    field(1, it.sensor);
    field(2, it.batch);
    field(3, it.arrival);
  }
};

template <>
struct Stored<service::TickEvent> {
  static void fields(auto& field, auto& it) { field(1, it.now); }
};

template <>
struct Stored<service::CameraEvent> {
  static void fields(auto& field, auto& it) {
    field(1, it.topic);
    field(2, it.people);
    field(3, it.arrival);
  }
};

template <>
struct Stored<service::PresenceEvent> {
  static void fields(auto& field, auto& it) {
    field(1, it.sensor);
    field(2, it.offline);
  }
};

template <>
struct Stored<service::ForgetEvent> {
  static void fields(auto& field, auto& it) { field(1, it.sensor); }
};

template <>
struct Stored<service::HeadCountEvent> {
  static void fields(auto& field, auto& it) {
    field(1, it.area);
    field(2, it.people);
    field(3, it.time);
    field(4, it.arrival);
    field(5, it.by_mqtt);
    field(6, it.retained);
    field(7, it.amends);
  }
};

template <>
struct Stored<service::UndoEvent> {
  static void fields(auto& field, auto& it) {
    field(1, it.area);
    field(2, it.id);
  }
};

}  // namespace ratecount

namespace ratecount::service {
namespace {

/// The kind of event, counted from 0, and then its values.
std::string rewrite_version_one(std::string_view entry) {
  using namespace counting::version_one;
  static const std::array kinds{record({text(), batch(), time()}), record({time()}),
                                record({text(), real(), time()}), record({text(), flag()})};
  std::istringstream bytes{std::string(entry)};
  Archive in(bytes);
  const auto kind = static_cast<counting::Tag>(in.number(4));
  std::string tagged;
  counting::TaggedWriter out(tagged);
  kinds.at(kind)(in, out, kind + 1);
  return tagged;
}

template <std::size_t... Index>
std::optional<Event> read_event(std::string_view bytes, std::index_sequence<Index...> /*kinds*/) {
  counting::TaggedReader reader(bytes);
  std::optional<Event> event;
  (reader.record(Index + 1,
                 [&](counting::TaggedReader& fields) {
                   fields.read(std::get<Index>(event.emplace(std::in_place_index<Index>)));
                 }),
   ...);
  return event;
}

}  // namespace

std::string encode_event(const Event& event) {
  std::string entry(1, kJournalVersion);
  counting::TaggedWriter writer(entry);
  std::visit([&](const auto& kind) { writer(static_cast<counting::Tag>(event.index() + 1), kind); }, event);
  return entry;
}

std::optional<Event> decode_event(std::string_view entry) {
  constexpr auto kKinds = std::make_index_sequence<std::variant_size_v<Event>>();
  try {
    if (entry.starts_with(kJournalVersion)) return read_event(entry.substr(1), kKinds);
    if (entry.starts_with(1)) return read_event(rewrite_version_one(entry.substr(1)), kKinds);
    return std::nullopt;
  } catch (const std::exception&) {
    return std::nullopt;
  }
}

}  // namespace ratecount::service
