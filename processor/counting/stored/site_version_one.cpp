// The layout of the engine's state in version 1. Each value has the tag that it had in version 2.

#include "processor/counting/stored/area_fields.hpp"
#include "processor/counting/stored/site_sections.hpp"

namespace ratecount::counting::version_one {
namespace {

Layout span() { return record({time(), time()}); }
Layout spans() { return record({list_of(span())}); }
Layout key_tag() { return record({unsigned_of(4), signed_of(8)}); }
Layout three_sums() { return record({real(), real(), real()}); }
Layout time_slots(Layout sum) { return record({list_of(record({time(), std::move(sum)}))}); }

std::vector<Layout> sensor_fields() {
  const Layout count = unsigned_of(8);
  const Layout session =
      record({count, count, map_of(count, record({batch(), span(), flag()})), count, time()});
  const Layout clock = record({time(), count, maybe(time()), flag(), maybe(time())});
  return {text(),          record({list_of(session)}),
          clock,           time(),
          time(),          maybe(time()),
          time(),          maybe(time()),
          time(),          time(),
          flag(),          flag(),
          flag(),          record(std::vector(9, count)),
          sniffer_totals()};
}

/// Eight entries, then the number of those in use.
void rewrite_signals(Archive& in, TaggedWriter& out, Tag tag) {
  std::array<Signals::Entry, 8> entries{};
  for (Signals::Entry& entry : entries) {
    entry.sensor = static_cast<SensorIndex>(in.number(2));
    entry.dbm = static_cast<std::int8_t>(in.number(1));
  }
  Signals signals;
  for (std::size_t index = 0, used = narrow_stored<std::size_t>(in.number(1)); index < used; ++index)
    signals.add(entries.at(index).sensor, entries.at(index).dbm);
  out(tag, signals);
}

/// A hash table as it lay in memory: slots of three words, a byte for each slot, and two counts.
void rewrite_addresses(Archive& in, TaggedWriter& out, Tag tag) {
  AddressTable table;
  for (std::uint64_t left = in.number(8); left > 0; --left) {
    const std::uint64_t id = in.number(8);
    const std::uint64_t second = in.number(8);
    const std::uint64_t third = in.number(8);
    if (second == 0) continue;
    table.store(id, 0,
                {.burst_start = Time{Duration{second >> 11U}},
                 .burst_number = static_cast<std::uint32_t>(third & 0x3FFU),
                 .inside_ago = Duration{third >> 32U},
                 .present = std::chrono::seconds{third >> 10U & 0x3F'FFFFU},
                 .keep = std::chrono::minutes{second & 0x7FFU}});
  }
  in.text();
  in.number(8);
  in.number(8);
  out(tag, table);
}

Layout assembler() {
  const Layout burst = record({time(), time(), word(), word(), flag(), unsigned_of(2), signed_of(2),
                               signed_of(2), unsigned_of(4), rewrite_signals, maybe(short_real()), real(),
                               maybe(time()), maybe(time()), time()});
  return record(
      {rewrite_addresses, list_of(record({burst, unsigned_of(2), word()})), unsigned_of(4), time()});
}

Layout window_counter() {
  const Layout kind = record({array_of(8, maybe(time())), time(), real(), real()});
  const Layout adaptive =
      record({list_of(unsigned_of(8)), list_of(kind), maybe(time()), time(), real(), real(), real()});
  const Layout paper = record({time_slots(three_sums())});
  return record({time_slots(three_sums()), paper, adaptive, record({flag(), maybe(time())})});
}

Layout timeline() {
  const Layout feed = record({records(), spans(), time(), time(), unsigned_of(4)});
  const Layout channels = record({map_of(unsigned_of(2), signed_of(4)), signed_of(4), flag()});
  return record({flag(), map_of(unsigned_of(2), feed), unsigned_of(8), spans(), spans(), time(), time(),
                 time(), assembler(), window_counter(), channels});
}

std::vector<Layout> area_fields() {
  const Layout view = record({unsigned_of(1), text(), maybe(real()), real(), flag(), text()});
  const Layout evidence = record({three_sums(), real()});
  const Layout camera = record({list_of(record({time(), real()})), time_slots(evidence), evidence});
  const Layout shape = record({time(), time(), unsigned_of(1), text()});
  const Layout member = record({flag(), time(), time(), maybe(time()), key_tag()});
  const Layout watermarks = record({map_of(unsigned_of(2), member), time(), maybe(time()), key_tag()});
  const Layout working =
      record({watermarks, timeline(), maybe(timeline()), time(), time(), time(), unsigned_of(8), flag()});
  return {text(), wrapped(spans()), wrapped(view), wrapped(camera), wrapped(shape), wrapped(working)};
}

std::vector<Layout> group_fields() {
  const Layout windows = map_of(record({flag(), time()}), record({time(), map_of(text(), result())}));
  return {text(), list_of(text()), wrapped(record({windows, spans()}))};
}

}  // namespace

void read_site(Archive& in, const SectionVisitor& visit) {
  visit(kClocksSection, to_record(in, {record({maybe(time()), time()}), unsigned_of(8), unsigned_of(8)}));
  for (const auto& [section, fields] : {std::pair{kLiveSections.sensor, sensor_fields()},
                                        {kLiveSections.area, area_fields()},
                                        {kLiveSections.group, group_fields()}}) {
    for (std::uint64_t left = in.number(8); left > 0; --left) visit(section, to_record(in, fields));
  }
}

}  // namespace ratecount::counting::version_one
