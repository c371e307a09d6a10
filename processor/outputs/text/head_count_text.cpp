#include "processor/outputs/text/head_count_text.hpp"

#include <fmt/format.h>

#include <boost/json/parse.hpp>

#include "common/error.hpp"
#include "common/time_text.hpp"
#include "processor/outputs/text/csv_text.hpp"
#include "processor/outputs/text/result_text.hpp"

namespace ratecount::outputs {
namespace {

double people_in(const json::value* value) {
  const double people = value != nullptr && value->is_number() ? value->to_number<double>() : -1;
  if (!is_possible_count(people)) {
    throw UserError(fmt::format("the head count has no number of people from 0 to {:.0f}", kMostPeople),
                    R"(Write the number without quotes, as in "people": 12)");
  }
  return people + 0.0;  // Turns -0 into 0.
}

Time time_in(const json::value& value) {
  std::string text(value.is_string() ? value.get_string().subview() : "");
  // Python and Home Assistant print a space between the date and the time.
  if (const std::size_t space = text.find(' '); space != std::string::npos) text[space] = 'T';
  if (const auto time = parse_time(std::move(text))) return *time;
  throw UserError(R"(the head count's "time" is not a time with a zone)",
                  "Write it as 2026-03-02T10:15:00Z or 2026-03-02T11:15:00+01:00, or leave it out for now");
}

json::value rounded_or_null(std::optional<double> value) {
  return value ? json::value(rounded(*value)) : nullptr;
}

json::value accuracy_json(const MeasuredAccuracy& measured) {
  if (measured.counts == 0) return nullptr;
  return json::object{{"counts", measured.counts},
                      {"within_range", measured.within_range},
                      {"mean_error", rounded(measured.mean_error)},
                      {"nrmse", rounded_or_null(measured.nrmse)}};
}

}  // namespace

GivenHeadCount read_given_head_count(std::string_view text) {
  if (constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF"; text.starts_with(kByteOrderMark)) {
    text.remove_prefix(kByteOrderMark.size());
  }
  constexpr std::size_t kMaxBytes = 1024;
  json::error_code malformed;
  const json::value value = text.size() > kMaxBytes ? nullptr : json::parse(text, malformed);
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

json::object head_count_json(std::string_view area, const ScoredHeadCount& scored) {
  return {{"id", scored.count.id},
          {"area", area},
          {"time", format_time(scored.count.time)},
          {"people", scored.count.people},
          {"estimate", estimate_json(scored.before)},
          {"used", scored.used},
          {"waiting", scored.waiting},
          {"fits", scored.fits},
          {"sensor_missing", scored.sensor_missing}};
}

std::string head_count_line(std::string_view site, std::string_view area, const ScoredHeadCount& scored,
                            HeadCountState state) {
  InfluxLine line("headcount");
  // The id keeps apart two counts for the same second, such as a mistyped one and its correction.
  line.tag("area", area).tag("id", std::to_string(scored.count.id)).tag("site", site);
  line.number("people", scored.count.people).integer("undone", state == HeadCountState::undone ? 1 : 0);
  if (const auto& before = scored.before) {
    line.number("estimate", rounded(before->value));
    line.number("estimate_low", rounded(before->low)).number("estimate_high", rounded(before->high));
  }
  return line.at(scored.count.time, Precision::seconds);
}

json::value estimate_json(const std::optional<Estimate>& estimate) {
  if (!estimate) return nullptr;
  return json::object{{"value", rounded(estimate->value)},
                      {"low", rounded(estimate->low)},
                      {"high", rounded(estimate->high)}};
}

json::value learning_json(const std::optional<LearningSummary>& learning) {
  if (!learning) return nullptr;
  const std::optional<Move>& move = learning->own.move;
  return json::object{{"learns", learning->learns},
                      {"calibration", name_of(learning->calibration)},
                      {"headcounts", learning->head_counts},
                      {"people", estimate_json(learning->people)},
                      {"limit", estimate_json(learning->limit)},
                      {"ratio", estimate_json(learning->ratio)},
                      {"accuracy", accuracy_json(learning->accuracy)},
                      {"next", name_of(learning->next)},
                      {"no_longer_fits", learning->no_longer_fits},
                      {"passing_traffic", learning->passing_traffic},
                      {"headcounts_used", learning->head_counts_used},
                      {"background", rounded(learning->background)},
                      {"stayers_known", learning->own.known},
                      {"own_limit", rounded_or_null(learning->own.limit)},
                      {"signal_shift", move ? json::value(rounded(move->shift)) : nullptr},
                      {"camera_stuck", learning->camera_stuck}};
}

}  // namespace ratecount::outputs
