#pragma once

// Tagged records in the wire format of Protocol Buffers. docs/architecture.md describes them.
//
// A type is stored by specialising Stored<T> in one of two ways:
//
//   static void fields(auto& field, auto& value)     calls field(TAG, value.member) in rising order of tag
//   static void loaded(T& value)                     optional: checks what was read, and derives the rest
//
//   static void pack(std::string& out, const T&)     for large tables, as one run of bytes
//   static void unpack(ByteReader& in, T&)

#include <array>
#include <boost/unordered/unordered_flat_map_fwd.hpp>
#include <chrono>
#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <protozero/pbf_reader.hpp>
#include <protozero/pbf_writer.hpp>
#include <set>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "processor/counting/stored/bytes.hpp"
#include "processor/counting/stored/copy_on_write.hpp"
#include "processor/counting/stored/stored.hpp"

namespace ratecount {

template <class First, class Second>
struct Stored<std::pair<First, Second>> {
  static void fields(auto& field, auto& pair) {
    field(1, pair.first);
    field(2, pair.second);
  }
};

}  // namespace ratecount

namespace ratecount::counting {

using Tag = std::uint32_t;

template <class T>
concept StoredPacked = requires(std::string& out, const T& value) { Stored<T>::pack(out, value); };

template <class T>
concept StoredAsList = !StoredPacked<T> && !std::is_same_v<T, std::string> && requires(T list) {
  list.clear();
  list.begin();
};

template <class T>
concept StoredAsMap = requires { typename T::mapped_type; };

/// Appends the fields of one record to a string.
class TaggedWriter {
 public:
  explicit TaggedWriter(std::string& out) : out_(out), writer_(out) {}

  template <class T>
  void operator()(Tag tag, const T& value) {
    require_rising(tag);
    put(tag, value);
  }

  /// Eight bytes, which is shorter for a random number.
  void fixed(Tag tag, std::uint64_t value) {
    require_rising(tag);
    writer_.add_fixed64(tag, value);
  }

  /// An enumeration whose highest value is `last`. Its values must never be renumbered.
  template <class Enum>
  void choice(Tag tag, Enum value, Enum /*last*/) {
    (*this)(tag, static_cast<std::uint64_t>(value));
  }

  /// A record within this one, whose fields `fill(TaggedWriter&)` writes.
  void record(Tag tag, const auto& fill) {
    nest(tag, [&] {
      TaggedWriter inner(out_);
      fill(inner);
    });
  }

 private:
  void require_rising(Tag tag) {
    if (tag < std::exchange(last_, tag)) throw std::logic_error("stored tags must be listed in rising order");
  }

  void nest(Tag tag, const auto& append) {
    const std::size_t before = out_.size();
    {
      const protozero::pbf_writer length_prefix(writer_, tag);
      append();
    }
    if (out_.size() == before) writer_.add_message(tag, "", 0);  // protozero leaves out an empty one.
  }

  template <class T>
  void put(Tag tag, const T& value) {
    if constexpr (std::is_same_v<T, double>) {
      writer_.add_double(tag, value);
    } else if constexpr (std::is_same_v<T, float>) {
      writer_.add_float(tag, value);
    } else if constexpr (std::is_unsigned_v<T>) {
      writer_.add_uint64(tag, value);
    } else if constexpr (std::is_integral_v<T>) {
      static_assert(!std::is_same_v<T, char>, "whether char has a sign differs between machines");
      writer_.add_sint64(tag, value);
    } else if constexpr (std::is_same_v<T, std::string>) {
      writer_.add_bytes(tag, value);
    } else if constexpr (StoredPacked<T>) {
      nest(tag, [&] { Stored<T>::pack(out_, value); });
    } else if constexpr (StoredAsList<T>) {
      for (const auto& element : value) put(tag, element);
    } else {
      record(tag, [&](TaggedWriter& inner) { Stored<T>::fields(inner, value); });
    }
  }

  template <class T>
  void put(Tag tag, const std::optional<T>& value) {
    if (value) put(tag, *value);
  }

  template <class T>
  void put(Tag tag, const CopyOnWrite<T>& value) {
    put(tag, *value);
  }

  template <class Rep, class Period>
  void put(Tag tag, const std::chrono::duration<Rep, Period>& value) {
    put(tag, std::int64_t{std::chrono::microseconds{value}.count()});
  }

  template <class Unit>
  void put(Tag tag, const std::chrono::sys_time<Unit>& value) {
    put(tag, value.time_since_epoch());
  }

  /// In order of key, so that the same state always gives the same bytes.
  template <class Key, class Value>
  void put(Tag tag, const boost::unordered_flat_map<Key, Value>& map) {
    put(tag, std::map(map.begin(), map.end()));
  }

  /// As pairs of an index and the value that holds from there on.
  template <class T, std::size_t Size>
  void put(Tag tag, const std::array<T, Size>& values) {
    for (std::size_t index = 0; index < Size; ++index) {
      if (index == 0 || values[index] != values[index - 1]) put(tag, std::pair(index, values[index]));
    }
  }

  std::string& out_;
  protozero::pbf_writer writer_;
  Tag last_ = 0;
};

/// Reads the fields of one record. It skips tags that nobody asks for, and leaves a value alone if its tag is
/// absent. Throws a std::exception if the bytes make no sense.
class TaggedReader {
 public:
  explicit TaggedReader(std::string_view bytes) : reader_(bytes.data(), bytes.size()) { next(); }

  template <class T>
  void operator()(Tag tag, T& value) {
    if constexpr (StoredAsList<T>) value.clear();
    for (; reach(tag); next()) get(value);
  }

  void fixed(Tag tag, std::uint64_t& value) {
    for (; reach(tag); next()) value = of_type(protozero::pbf_wire_type::fixed64).get_fixed64();
  }

  template <class Enum>
  void choice(Tag tag, Enum& value, Enum last) {
    auto number = static_cast<std::uint64_t>(value);
    (*this)(tag, number);
    require_stored(number <= static_cast<std::uint64_t>(last), "a choice is unknown");
    value = static_cast<Enum>(number);
  }

  /// Calls `read(TaggedReader&)` for each record with this tag.
  void record(Tag tag, const auto& read) {
    for (; reach(tag); next()) {
      TaggedReader inner(bytes());
      read(inner);
    }
  }

  /// Reads all that is left as a T.
  template <class T>
  void read(T& value) {
    Stored<T>::fields(*this, value);
    if constexpr (requires { Stored<T>::loaded(value); }) Stored<T>::loaded(value);
  }

 private:
  void next() { more_ = reader_.next(); }

  bool reach(Tag tag) {
    for (; more_ && reader_.tag() < tag; next()) reader_.skip();
    return more_ && reader_.tag() == tag;
  }

  protozero::pbf_reader& of_type(protozero::pbf_wire_type type) {
    require_stored(reader_.wire_type() == type, "a field has the wrong type");
    return reader_;
  }

  std::string_view bytes() {
    const protozero::data_view view = of_type(protozero::pbf_wire_type::length_delimited).get_view();
    return {view.data(), view.size()};
  }

  template <class T>
  void get(T& value) {
    using protozero::pbf_wire_type;
    if constexpr (std::is_same_v<T, double>) {
      value = of_type(pbf_wire_type::fixed64).get_double();
    } else if constexpr (std::is_same_v<T, float>) {
      value = of_type(pbf_wire_type::fixed32).get_float();
    } else if constexpr (std::is_same_v<T, bool>) {
      value = of_type(pbf_wire_type::varint).get_uint64() != 0;
    } else if constexpr (std::is_unsigned_v<T>) {
      value = narrow_stored<T>(of_type(pbf_wire_type::varint).get_uint64());
    } else if constexpr (std::is_integral_v<T>) {
      value = narrow_stored<T>(of_type(pbf_wire_type::varint).get_sint64());
    } else if constexpr (std::is_same_v<T, std::string>) {
      value = bytes();
    } else if constexpr (StoredPacked<T>) {
      ByteReader in(bytes());
      Stored<T>::unpack(in, value);
    } else if constexpr (StoredAsList<T>) {
      get(value.emplace_back());
    } else {
      TaggedReader(bytes()).read(value);
    }
  }

  template <class T>
  void get(std::optional<T>& value) {
    get(value.emplace(T()));
  }

  template <class T>
  void get(CopyOnWrite<T>& value) {
    get(value.edit());
  }

  template <class Rep, class Period>
  void get(std::chrono::duration<Rep, Period>& value) {
    std::int64_t microseconds = 0;
    get(microseconds);
    value = std::chrono::floor<std::chrono::duration<Rep, Period>>(std::chrono::microseconds{microseconds});
  }

  template <class Unit>
  void get(std::chrono::sys_time<Unit>& value) {
    Unit since_1970{};
    get(since_1970);
    value = std::chrono::sys_time<Unit>{since_1970};
  }

  template <class T, std::size_t Size>
  void get(std::array<T, Size>& values) {
    std::pair<std::size_t, T> run{};
    get(run);
    for (std::size_t index = run.first; index < Size; ++index) values[index] = run.second;
  }

  template <StoredAsMap Map>
  void get(Map& map) {
    std::pair<typename Map::key_type, typename Map::mapped_type> entry{};
    get(entry);
    map.insert(map.end(), std::move(entry));
  }

  template <class Key, class Less>
  void get(std::set<Key, Less>& set) {
    Key key{};
    get(key);
    set.insert(set.end(), std::move(key));
  }

  protozero::pbf_reader reader_;
  bool more_ = false;
};

template <class T>
std::string to_tagged(const T& value) {
  std::string bytes;
  TaggedWriter writer(bytes);
  Stored<T>::fields(writer, value);
  return bytes;
}

template <class T>
void from_tagged(std::string_view bytes, T& value) {
  TaggedReader(bytes).read(value);
}

}  // namespace ratecount::counting
