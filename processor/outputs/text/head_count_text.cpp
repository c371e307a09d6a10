#include "processor/outputs/text/head_count_text.hpp"

#include <fmt/format.h>

#include <boost/json/parse.hpp>

#include "common/error.hpp"
#include "common/time_text.hpp"
#include "processor/outputs/text/result_text.hpp"

namespace ratecount::outputs {
namespace {

double people_in(const boost::json::value* value) {
  const double people = value != nullptr && value->is_number() ? value->to_number<double>() : -1;
  if (!is_possible_count(people)) {
    throw UserError(fmt::format("the head count has no number of people from 0 to {:.0f}", kMostPeople),
                    R"(Write the number without quotes, as in "people": 12)");
  }
  return people + 0.0;  // Turns -0 into 0.
}

Time time_in(const boost::json::value& value) {
  std::string text(value.is_string() ? value.get_string().subview() : "");
  // Python and Home Assistant print a space between the date and the time.
  if (const std::size_t space = text.find(' '); space != std::string::npos) text[space] = 'T';
  if (const auto time = parse_time(std::move(text))) return *time;
  throw UserError(R"(the head count's "time" is not a time with a zone)",
                  "Write it as 2026-03-02T10:15:00Z or 2026-03-02T11:15:00+01:00, or leave it out for now");
}

}  // namespace

GivenHeadCount read_given_head_count(std::string_view text) {
  if (constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF"; text.starts_with(kByteOrderMark)) {
    text.remove_prefix(kByteOrderMark.size());
  }
  constexpr std::size_t kMaxBytes = 1024;
  boost::json::error_code malformed;
  const boost::json::value value = text.size() > kMaxBytes ? nullptr : boost::json::parse(text, malformed);
  if (value.is_number()) return {.people = people_in(&value)};
  if (!value.is_object()) {
    throw UserError("the head count is neither a number nor a short JSON object in UTF-8",
                    R"(Send {"area": "lab", "people": 12} by HTTP, or a bare number by MQTT)");
  }
  GivenHeadCount count{.people = people_in(value.get_object().if_contains("people"))};
  for (const auto& member : value.get_object()) {
    if (member.key() == "area" && member.value().is_string()) {
      count.area = member.value().get_string();
    } else if (member.key() == "time") {
      if (!member.value().is_null()) count.time = time_in(member.value());
    } else if (member.key() == "amends" && member.value().is_bool()) {
      count.amends = member.value().get_bool();
    } else if (member.key() != "people" && member.key() != "v") {
      // A misspelt "time" would otherwise pass for now.
      throw UserError("the head count has an unknown key, or an area that is not text",
                      R"(Use only "area", "people" and "time")");
    }
  }
  return count;
}

std::string head_count_csv(std::string_view area, const ScoredHeadCount& scored) {
  const auto& before = scored.before;
  return fmt::format(
      "{},{},{},spot,{},{}\n", format_time(scored.count.time), csv_cell(area), scored.count.people,
      scored.count.id,
      before ? fmt::format("{},{},{}", rounded(before->value), rounded(before->low), rounded(before->high))
             : ",,");
}

std::string head_count_members(std::string_view area, const ScoredHeadCount& scored) {
  return fmt::format(
      R"("id":{},"area":{},"time":"{}","people":{},"estimate":{},"used":{},"waiting":{},"fits":{},"sensor_missing":{})",
      scored.count.id, json_string(area), format_time(scored.count.time), scored.count.people,
      estimate_json(scored.before), scored.used, scored.waiting, scored.fits, scored.sensor_missing);
}

std::string head_count_line(std::string_view site, std::string_view area, const ScoredHeadCount& scored,
                            bool undone) {
  InfluxLine line("headcount");
  // The id keeps apart two counts for the same second, such as a mistyped one and its correction.
  line.tag("area", area).tag("id", std::to_string(scored.count.id)).tag("site", site);
  line.number("people", scored.count.people).integer("undone", undone ? 1 : 0);
  if (const auto& before = scored.before) {
    line.number("estimate", rounded(before->value));
    line.number("estimate_low", rounded(before->low)).number("estimate_high", rounded(before->high));
  }
  return line.at(scored.count.time, Precision::seconds);
}

std::string estimate_json(const std::optional<Estimate>& estimate) {
  if (!estimate) return "null";
  return fmt::format(R"({{"value":{},"low":{},"high":{}}})", rounded(estimate->value), rounded(estimate->low),
                     rounded(estimate->high));
}

std::string learning_json(const std::optional<LearningSummary>& learning) {
  if (!learning) return "null";
  const auto number = [](std::optional<double> value) {
    return value ? fmt::format("{}", rounded(*value)) : "null";
  };
  const MeasuredAccuracy& measured = learning->accuracy;
  const std::string accuracy =
      measured.counts == 0
          ? "null"
          : fmt::format(R"({{"counts":{},"within_range":{},"mean_error":{},"nrmse":{}}})", measured.counts,
                        measured.within_range, rounded(measured.mean_error), number(measured.nrmse));
  const std::optional<Move>& move = learning->own.move;
  return fmt::format(
      R"({{"learns":{},"calibration":"{}","headcounts":{},"people":{},"limit":{},"ratio":{},)"
      R"("accuracy":{},"next":"{}","no_longer_fits":{},"passing_traffic":{},"headcounts_used":{},)"
      R"("background":{},"stayers_known":{},"own_limit":{},"signal_shift":{},"camera_stuck":{}}})",
      learning->learns, name_of(learning->calibration), learning->head_counts,
      estimate_json(learning->people), estimate_json(learning->limit), estimate_json(learning->ratio),
      accuracy, name_of(learning->next), learning->no_longer_fits, learning->passing_traffic,
      learning->head_counts_used, rounded(learning->background), learning->own.known,
      number(learning->own.limit), number(move ? std::optional(move->shift) : std::nullopt),
      learning->camera_stuck);
}

}  // namespace ratecount::outputs
