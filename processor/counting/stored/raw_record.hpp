#pragma once

#include <functional>
#include <initializer_list>
#include <map>
#include <string>
#include <string_view>

#include "processor/counting/stored/tagged.hpp"

namespace ratecount::counting {

/// A tagged record whose fields can be moved without knowing their types, for migrations. Throws a
/// std::exception if the bytes make no sense.
class RawRecord {
 public:
  explicit RawRecord(std::string_view bytes);

  std::string bytes() const;
  bool has(Tag tag) const { return fields_.contains(tag); }

  template <class T>
  T get(Tag tag, T value = {}) const {
    const std::string all = bytes();
    TaggedReader reader(all);
    reader(tag, value);
    return value;
  }

  void set(Tag tag, const auto& value) {
    std::string one;
    TaggedWriter writer(one);
    writer(tag, value);
    fields_.erase(tag);
    fields_.merge(RawRecord(one).fields_);
  }

  void keep_only(std::initializer_list<Tag> tags);
  /// Replaces the fields of `to`, even if there is none of `from`.
  void move(Tag from, Tag to);
  /// Lets `change` edit each record with this tag, and keeps those for which it returns true.
  void edit(Tag tag, const std::function<bool(RawRecord&)>& change);

 private:
  struct Field {
    protozero::pbf_wire_type type;
    std::string value;  ///< As it is stored, with its length if it has one.
  };

  std::multimap<Tag, Field> fields_;
};

}  // namespace ratecount::counting
