#include "processor/counting/stored/version_one.hpp"

#include <bit>
#include <istream>
#include <sstream>

#include "processor/counting/stored/batch_fields.hpp"
#include "processor/counting/stored/sections.hpp"

namespace ratecount::counting::version_one {
namespace {

void rewrite_fields(Archive& in, TaggedWriter& out, const std::vector<Layout>& fields) {
  for (Tag tag = 1; const Layout& field : fields) field(in, out, tag++);
}

Record read_record(Archive& in) {
  Record record{.time = Time{Duration{static_cast<Duration::rep>(in.number(8))}}};
  record.id = in.number(8);
  record.previous_id = in.number(8);
  record.kind = in.number(8);
  const std::uint64_t rest = in.number(8);
  record.mhz = static_cast<std::uint16_t>(rest);
  record.sequence = static_cast<std::int16_t>(rest >> 16U);
  record.signal = static_cast<std::int8_t>(rest >> 32U);
  record.local = rest >> 40U != 0;
  return record;
}

}  // namespace

Archive::Archive(std::istream& in) : in_(in) { little_endian_ = number(1) != 0; }

std::uint64_t Archive::number(unsigned bytes) {
  std::uint64_t value = 0;
  for (unsigned index = 0; index < bytes; ++index) {
    const int byte = in_.rdbuf()->sbumpc();
    require_stored(byte != std::istream::traits_type::eof(), "it ends early");
    value |= static_cast<std::uint64_t>(byte) << 8 * (little_endian_ ? index : bytes - 1 - index);
  }
  return value;
}

std::string Archive::text() {
  std::string bytes;
  read_exactly(in_, number(8), bytes);
  return bytes;
}

Layout unsigned_of(unsigned bytes) {
  return [bytes](Archive& in, TaggedWriter& out, Tag tag) { out(tag, in.number(bytes)); };
}

Layout signed_of(unsigned bytes) {
  return [bytes, unused = 64 - 8 * bytes](Archive& in, TaggedWriter& out, Tag tag) {
    out(tag, static_cast<std::int64_t>(in.number(bytes) << unused) >> unused);
  };
}

Layout flag() { return unsigned_of(1); }
Layout time() { return signed_of(8); }

Layout word() {
  return [](Archive& in, TaggedWriter& out, Tag tag) { out.fixed(tag, in.number(8)); };
}

Layout real() {
  return [](Archive& in, TaggedWriter& out, Tag tag) { out(tag, std::bit_cast<double>(in.number(8))); };
}

Layout short_real() {
  return [](Archive& in, TaggedWriter& out, Tag tag) {
    out(tag, std::bit_cast<float>(static_cast<std::uint32_t>(in.number(4))));
  };
}

Layout text() {
  return [](Archive& in, TaggedWriter& out, Tag tag) { out(tag, in.text()); };
}

Layout maybe(Layout value) {
  return [value = std::move(value)](Archive& in, TaggedWriter& out, Tag tag) {
    const bool absent = in.number(1) != 0;
    if (!absent) value(in, out, tag);
  };
}

Layout list_of(Layout element) {
  return [element = std::move(element)](Archive& in, TaggedWriter& out, Tag tag) {
    for (std::uint64_t left = in.number(8); left > 0; --left) element(in, out, tag);
  };
}

Layout array_of(unsigned size, Layout element) {
  return [size, element = std::move(element)](Archive& in, TaggedWriter& out, Tag tag) {
    for (unsigned index = 0; index < size; ++index) {
      out.record(tag, [&](TaggedWriter& run) {
        run(1, index);
        element(in, run, 2);
      });
    }
  };
}

Layout map_of(Layout key, Layout value) { return list_of(record({std::move(key), std::move(value)})); }

Layout record(std::vector<Layout> fields) {
  return [fields = std::move(fields)](Archive& in, TaggedWriter& out, Tag tag) {
    out.record(tag, [&](TaggedWriter& inner) { rewrite_fields(in, inner, fields); });
  };
}

Layout wrapped(Layout value) {
  return [value = std::move(value)](Archive& in, TaggedWriter& out, Tag tag) {
    std::istringstream bytes(in.text());
    Archive inner(bytes);
    value(inner, out, tag);
  };
}

Layout records() {
  return [](Archive& in, TaggedWriter& out, Tag tag) {
    std::vector<Record> all;
    for (std::uint64_t left = in.number(8); left > 0; --left) all.push_back(read_record(in));
    out(tag, all);
  };
}

Layout sniffer_totals() { return record(std::vector(5, unsigned_of(8))); }

Layout batch() {
  return record({unsigned_of(8), unsigned_of(8), maybe(time()), maybe(time()), maybe(time()), maybe(time()),
                 flag(), flag(), flag(), unsigned_of(4), sniffer_totals(), records()});
}

Layout result() {
  const Layout count = record({real(), real(), real(), real(), real(), flag(), signed_of(8), real(), real(),
                               real(), maybe(real()), maybe(real())});
  return record({time(), text(), unsigned_of(1), time(), maybe(count), flag(), flag()});
}

std::string to_record(Archive& in, const std::vector<Layout>& fields) {
  std::string bytes;
  TaggedWriter out(bytes);
  rewrite_fields(in, out, fields);
  return bytes;
}

}  // namespace ratecount::counting::version_one
