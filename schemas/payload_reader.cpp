#include "schemas/payload_reader.hpp"

#include <simdjson.h>

#include <cmath>
#include <limits>
#include <vector>

#include "schemas/hex_digits.hpp"

namespace ratecount {
namespace {

using Json = simdjson::dom::element;
using namespace std::string_view_literals;

/// What a refused value should have been, such as "true or false"; null if the value was read.
using Expected = const char*;

template <class Unsigned>
bool read_hex(Json json, Unsigned& out) {
  std::string_view text;
  return json.get(text) == simdjson::SUCCESS && read_hex_digits(text, out);
}

Expected read_id(Json json, std::uint64_t& out) {
  return read_hex(json, out) ? nullptr : "a string of 16 hex digits";
}

Expected read_flag(Json json, bool& out) {
  return json.get(out) == simdjson::SUCCESS ? nullptr : "true or false";
}

/// As in JSON Schema, 5.0 is a whole number too.
template <class Integer>
bool read_whole(Json json, std::int64_t lowest, std::int64_t highest, Integer& out) {
  double value = 0;
  if (json.get(value) != simdjson::SUCCESS) return false;
  if (value < static_cast<double>(lowest) || value > static_cast<double>(highest)) return false;
  out = static_cast<Integer>(value);
  return static_cast<double>(out) == value;
}

Expected read_count(Json json, std::uint64_t& out) {
  constexpr std::int64_t kLargestExactDouble = std::int64_t{1} << 53;
  const bool read = json.get(out) == simdjson::SUCCESS || read_whole(json, 0, kLargestExactDouble, out);
  return read ? nullptr : "a whole number, 0 or more";
}

/// Until kLatestTime a double is within half a microsecond of the decimal, so rounding its fraction
/// gives the exact value. Scaling the whole number would round a second time.
Expected read_duration(Json json, Duration& out) {
  double seconds = 0;
  if (json.get(seconds) != simdjson::SUCCESS || seconds < 0 ||
      seconds > to_seconds(kLatestTime.time_since_epoch())) {
    return "a number of seconds, 0 or more";
  }
  const auto whole = static_cast<std::int64_t>(seconds);
  const double fraction = seconds - static_cast<double>(whole);
  out = std::chrono::seconds{whole} + Duration{std::llround(fraction * Duration::period::den)};
  return nullptr;
}

Expected read_time(Json json, Time& out) {
  Duration since_1970{};
  if (read_duration(json, since_1970)) return "a number of seconds (not milliseconds) from 1970 to 2200";
  out = Time{since_1970};
  return nullptr;
}

Expected read_signal(Json json, std::int8_t& out) {
  using Limits = std::numeric_limits<std::int8_t>;
  if (!read_whole(json, Limits::min(), Limits::max(), out)) return "a whole number of dBm from -128 to 127";
  if (out == Limits::min()) out = kUnknownSignal;  // What some drivers report when they have none.
  return nullptr;
}

/// `key` must be one that we know: any other is the sender's text.
std::string wrong_value(std::string_view key, Expected expected) {
  return '"' + std::string(key) + "\" has a wrong value. Send " + expected + '.';
}

Expected read_record_field(std::string_view key, Json json, Record& record) {
  if (key == "t"sv) return read_time(json, record.time);
  if (key == "id"sv) return read_id(json, record.id);
  if (key == "rssi"sv) return read_signal(json, record.signal);
  if (key == "kind"sv) return read_id(json, record.kind);
  if (key == "local"sv) return read_flag(json, record.local);
  if (key == "prev"sv) return read_id(json, record.previous_id);
  if (key == "mhz"sv) return read_whole(json, 0, 65535, record.mhz) ? nullptr : "a whole number up to 65535";
  if (key == "seq"sv)
    return read_whole(json, 0, 4095, record.sequence) ? nullptr : "a whole number up to 4095";
  return nullptr;
}

PayloadError read_record(Json json, Record& record) {
  simdjson::dom::object fields;
  if (json.get(fields) != simdjson::SUCCESS) return R"(it is not an object. Send {"t":...,"id":...}.)";
  bool has_time = false;
  bool has_id = false;
  for (const auto [key, value] : fields) {
    if (value.is_null()) continue;
    if (const Expected expected = read_record_field(key, value, record)) return wrong_value(key, expected);
    has_time |= key == "t"sv;
    has_id |= key == "id"sv;
  }
  if (!has_time) return R"("t" is missing. Send the time of capture in seconds since 1970.)";
  if (!has_id) return R"("id" is missing. Send a keyed pseudonym of 16 hex digits, never the address.)";
  return std::nullopt;
}

PayloadError read_records(Json json, std::vector<Record>& records) {
  simdjson::dom::array list;
  if (json.get(list) != simdjson::SUCCESS) return wrong_value("records", "an array of records");
  if (list.size() > kMaxRecordsPerBatch) {
    return "the batch has more than " + std::to_string(kMaxRecordsPerBatch) + " records. Split it.";
  }
  records.clear();
  records.reserve(list.size());
  for (const Json item : list) {
    if (const PayloadError error = read_record(item, records.emplace_back())) {
      return "record " + std::to_string(records.size()) + ": " + *error;
    }
  }
  return std::nullopt;
}

Expected read_total(std::string_view key, Json json, SnifferTotals& totals) {
  if (key == "frames"sv) return read_count(json, totals.frames);
  if (key == "damaged"sv) return read_count(json, totals.damaged);
  if (key == "ignored"sv) return read_count(json, totals.ignored);
  if (key == "missed"sv) return read_count(json, totals.missed);
  if (key == "overflow"sv) return read_count(json, totals.overflow);
  return nullptr;
}

Expected read_totals(Json json, SnifferTotals& totals) {
  constexpr Expected kExpected = "an object of whole numbers, 0 or more";
  simdjson::dom::object fields;
  if (json.get(fields) != simdjson::SUCCESS) return kExpected;
  for (const auto [key, value] : fields) {
    if (!value.is_null() && read_total(key, value, totals)) return kExpected;
  }
  return nullptr;
}

Expected read_batch_field(std::string_view key, Json json, Batch& batch) {
  if (key == "session"sv) return read_id(json, batch.session);
  if (key == "number"sv) return read_count(json, batch.number);
  if (key == "sent"sv) return read_time(json, batch.sent.emplace());
  if (key == "uptime"sv) return read_duration(json, batch.uptime.emplace());
  if (key == "since"sv) return read_time(json, batch.since.emplace());
  if (key == "until"sv) return read_time(json, batch.until.emplace());
  if (key == "hearing"sv) return read_flag(json, batch.hearing);
  if (key == "replay"sv) return read_flag(json, batch.replay);
  if (key == "end"sv) return read_flag(json, batch.end);
  if (key == "key"sv) return read_hex(json, batch.key_id) ? nullptr : "a string of 8 hex digits";
  if (key == "totals"sv) return read_totals(json, batch.totals);
  if (key == "id"sv) return R"(each record inside the batch's array: {"v":1,"records":[...]})";
  return nullptr;
}

PayloadError check_version(simdjson::dom::object fields) {
  Json json;
  if (fields["v"].get(json) != simdjson::SUCCESS) return R"(the payload has no version. Add "v":1.)";
  int version = 0;
  if (!read_whole(json, 1, 9999, version)) return wrong_value("v", "the number 1");
  if (version == 1) return std::nullopt;
  return "the payload has version " + std::to_string(version) +
         ", and this program reads version 1. Upgrade the processor before its sensors.";
}

PayloadError read_batch_fields(simdjson::dom::object fields, Batch& batch) {
  batch = Batch{.records = std::move(batch.records)};  // Keeps their memory for the next batch.
  batch.records.clear();
  for (const auto [key, value] : fields) {
    if (value.is_null()) continue;
    if (key == "records"sv) {
      if (PayloadError error = read_records(value, batch.records)) return error;
    } else if (const Expected expected = read_batch_field(key, value, batch)) {
      return wrong_value(key, expected);
    }
  }
  return std::nullopt;
}

}  // namespace

class PayloadReader::Parser {
 public:
  Parser() {
    // simdjson counts the document itself as a level.
    if (parser_.allocate(0, kMaxJsonDepth + 1) != simdjson::SUCCESS) throw std::bad_alloc();
  }

  /// The fields last until the next call.
  PayloadError parse(std::string_view payload, simdjson::dom::object& fields) {
    if (payload.size() > kMaxPayloadBytes) {
      return "the payload is larger than " + std::to_string(kMaxPayloadBytes) +
             " bytes. Send smaller batches.";
    }
    constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";
    if (payload.starts_with(kByteOrderMark)) payload.remove_prefix(kByteOrderMark.size());
    padded_.assign(payload).append(simdjson::SIMDJSON_PADDING, ' ');
    switch (parser_.parse(padded_.data(), payload.size(), false).get(fields)) {
      case simdjson::SUCCESS:
        return check_version(fields);
      case simdjson::DEPTH_ERROR:
        return "the payload is nested more than " + std::to_string(kMaxJsonDepth) +
               " levels deep. Flatten it.";
      case simdjson::INCORRECT_TYPE:
        return R"(the payload is not a JSON object. Send {"v":1,...}.)";
      default:
        return "the payload is not valid JSON in UTF-8. Check the sender against docs/mqtt.md.";
    }
  }

 private:
  simdjson::dom::parser parser_;
  std::string padded_;
};

PayloadReader::PayloadReader() : parser_(std::make_unique<Parser>()) {}
PayloadReader::~PayloadReader() = default;
PayloadReader::PayloadReader(PayloadReader&&) noexcept = default;
PayloadReader& PayloadReader::operator=(PayloadReader&&) noexcept = default;

PayloadError PayloadReader::read(std::string_view payload, Batch& batch) {
  simdjson::dom::object fields;
  if (PayloadError error = parser_->parse(payload, fields)) return error;
  return read_batch_fields(fields, batch);
}

PayloadError PayloadReader::read(std::string_view payload, Presence& presence) {
  simdjson::dom::object fields;
  if (PayloadError error = parser_->parse(payload, fields)) return error;
  std::string_view state;
  if (fields["state"].get(state) != simdjson::SUCCESS || (state != "online" && state != "offline")) {
    return wrong_value("state", R"("online" or "offline")");
  }
  presence = state == "online" ? Presence::online : Presence::offline;
  return std::nullopt;
}

}  // namespace ratecount
