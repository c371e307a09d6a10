#pragma once

// Version 1 stored values by position, without tags. A layout describes such bytes and rewrites them as a
// tagged record, in which the first value has the tag 1, the second the tag 2, and so on. The layouts
// describe files that users already have, so they must never change or depend on a class that could.

#include <cstdint>
#include <functional>
#include <iosfwd>
#include <string>
#include <vector>

#include "processor/counting/stored/tagged.hpp"

namespace ratecount::counting::version_one {

/// One archive, whose first byte gives its byte order. Throws std::runtime_error where it ends early.
class Archive {
 public:
  explicit Archive(std::istream& in);
  /// Continues an archive whose first byte has been read.
  Archive(std::istream& in, char byte_order) : in_(in), little_endian_(byte_order != 0) {}

  std::uint64_t number(unsigned bytes);
  std::string text();

 private:
  std::istream& in_;
  bool little_endian_ = true;
};

using Layout = std::function<void(Archive&, TaggedWriter&, Tag)>;

Layout unsigned_of(unsigned bytes);
Layout signed_of(unsigned bytes);
Layout flag();
Layout time();  ///< Also a duration.
Layout word();  ///< Becomes a fixed field.
Layout real();
Layout short_real();
Layout text();
Layout maybe(Layout value);
Layout list_of(Layout element);
Layout array_of(unsigned size, Layout element);
Layout map_of(Layout key, Layout value);
Layout record(std::vector<Layout> fields);
/// A text that holds an archive of its own.
Layout wrapped(Layout value);

Layout records();
Layout sniffer_totals();
Layout batch();
Layout result();

/// Reads these values, and returns them as a tagged record.
std::string to_record(Archive& in, const std::vector<Layout>& fields);

}  // namespace ratecount::counting::version_one
