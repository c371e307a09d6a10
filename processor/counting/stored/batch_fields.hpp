#pragma once

// The tags of a batch. A tag keeps its meaning for ever.

#include "processor/counting/stored/tagged.hpp"
#include "schemas/batch.hpp"

namespace ratecount {

/// A row for each record: the step in time, flags, the pseudonyms and the kind, MHz, sequence and signal.
template <>
struct Stored<std::vector<Record>> {
  static void pack(std::string& out, const std::vector<Record>& it);
  static void unpack(counting::ByteReader& in, std::vector<Record>& it);
};

/// Stored like a vector of records.
template <>
struct Stored<std::deque<Record>> {
  static void pack(std::string& out, const std::deque<Record>& it);
  static void unpack(counting::ByteReader& in, std::deque<Record>& it);
};

template <>
struct Stored<SnifferTotals> {
  static void fields(auto& field, auto& it) {
    field(1, it.frames);
    field(2, it.damaged);
    field(3, it.ignored);
    field(4, it.missed);
    field(5, it.overflow);
  }
};

template <>
struct Stored<Batch> {
  static void fields(auto& field, auto& it) {
    field(1, it.session);
    field(2, it.number);
    field(3, it.sent);
    field(4, it.uptime);
    field(5, it.since);
    field(6, it.until);
    field(7, it.hearing);
    field(8, it.replay);
    field(9, it.end);
    field(10, it.key_id);
    field(11, it.totals);
    field(12, it.records);
  }
};

}  // namespace ratecount
