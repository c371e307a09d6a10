#include "processor/service/storage/outputs_version_one.hpp"

#include <bit>
#include <cmath>
#include <iterator>
#include <sstream>

#include "processor/counting/stored/version_one.hpp"
#include "processor/service/storage/output_fields.hpp"
#include "processor/service/storage/output_state.hpp"

namespace ratecount::service::version_one {

using namespace counting::version_one;

namespace {

/// As OldHistory holds them.
void rewrite_rows(Archive& in, counting::TaggedWriter& out, counting::Tag tag) {
  std::string rows;
  std::uint64_t before = 0;
  for (std::uint64_t left = in.number(8); left > 0; --left) {
    counting::PackedRow row;
    const std::uint64_t seconds = in.number(4);
    row.varint(seconds - std::exchange(before, seconds));
    for (int column = 0; column < 5; ++column)
      row.signed_varint(
          std::llround(1000.0 * std::bit_cast<float>(static_cast<std::uint32_t>(in.number(4)))));
    row.varint(in.number(4));
    const std::uint64_t status = in.number(1);
    row.varint(status << 1U | in.number(1)).append_to(rows);
  }
  out(tag, rows);
}

/// Two of a trigger's numbers had the width of the machine that wrote them. Throws if that was not `width`.
/// The list after the triggers names those whose level had not been sent, and is not needed any more.
std::map<std::string, outputs::TriggerState> read_triggers(const std::string& archive, unsigned width) {
  const Layout change =
      record({time(), text(), text(), text(), unsigned_of(width), maybe(real()), unsigned_of(1), text()});
  const Layout trigger =
      record({text(), unsigned_of(1), list_of(record({text(), maybe(time()), maybe(time())})),
              unsigned_of(width), maybe(time()), maybe(time()), maybe(time()), maybe(change)});
  std::istringstream bytes(archive);
  Archive in(bytes);
  std::pair<std::map<std::string, outputs::Trigger>, std::set<std::string>> stored;
  counting::from_tagged(to_record(in, {map_of(text(), trigger), list_of(text())}), stored);
  counting::require_stored(bytes.peek() == std::istream::traits_type::eof(), "there are bytes after its end");

  std::map<std::string, outputs::TriggerState> states;
  for (const auto& [name, state] : stored.first) states[name] = {state, state.shown()};
  return states;
}

}  // namespace

void read_outputs(std::istream& bytes, char byte_order, const counting::SectionVisitor& visit) {
  Archive in(bytes, byte_order);
  const std::vector place{text(), maybe(result()), record({rewrite_rows})};
  for (std::uint64_t left = in.number(8); left > 0; --left) visit(kPlaceSection, to_record(in, place));

  const std::string rest = byte_order + std::string(std::istreambuf_iterator<char>(bytes), {});
  std::map<std::string, outputs::TriggerState> triggers;
  try {
    triggers = read_triggers(rest, 8);
  } catch (const std::exception&) {
    triggers = read_triggers(rest, 4);
  }
  for (const auto& trigger : triggers) visit(kTriggerSection, counting::to_tagged(trigger));
}

}  // namespace ratecount::service::version_one
