#include "processor/outputs/influx/delivery.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "processor/outputs/influx/endpoint.hpp"

namespace ratecount::outputs {
namespace {

bool body_has(const HttpResponse& response, std::string_view phrase) {
  return response.body.find(phrase) != std::string::npos;
}

/// A web page with status 200 is what a login screen or a wrong port gives: nothing was stored.
bool is_accepted(const HttpResponse& response) {
  return response.status / 100 == 2 && !body_has(response, "<");
}

bool is_refusal(const HttpResponse& response) {
  return (response.status == 400 || response.status == 413 || response.status == 422) &&
         !has_too_many_databases(response);
}

bool blames_content(const HttpResponse& response) {
  constexpr std::array kPhrases{"unable to parse", "partial write", "type conflict", "line protocol",
                                "parsing failed"};
  return is_refusal(response) &&
         std::ranges::any_of(kPhrases, [&](const char* phrase) { return body_has(response, phrase); });
}

/// How InfluxDB 3 answers a write that holds only a comment.
bool found_write_empty(const HttpResponse& response) {
  return response.status == 400 && body_has(response, "write was empty");
}

/// The position after the last newline in the first `size` bytes, or 0.
std::size_t line_start(std::string_view lines, std::size_t size) {
  return lines.substr(0, size).rfind('\n') + 1;
}

}  // namespace

std::uint64_t count_lines(std::string_view lines) {
  return static_cast<std::uint64_t>(std::ranges::count(lines, '\n'));
}

void InfluxDelivery::start(std::string lines) {
  lines_ = std::move(lines);
  if (!lines_.empty()) pieces_ = {lines_};
  step_ = Step::write;
  server_works_ = false;
}

std::uint64_t InfluxDelivery::abandon() {
  std::uint64_t lines = 0;
  for (const std::string_view piece : std::exchange(pieces_, {})) lines += count_lines(piece);
  return lines;
}

InfluxDelivery::Outcome InfluxDelivery::answered(const HttpResponse& response) {
  const Step step = std::exchange(step_, Step::write);
  if (step == Step::create_database) return {};  // The next write shows whether it worked.

  if (step == Step::test_server) {
    // The piece is sent again before it is judged, since an outage may have ended just now.
    server_works_ = is_accepted(response) || blames_content(response) || found_write_empty(response);
    if (server_works_) return {};
  } else if (is_accepted(response)) {
    return accept_piece();
  } else if (is_refusal(response)) {
    if (server_works_ || blames_content(response)) return narrow_down();
    step_ = Step::test_server;
    return {};
  }

  if (response.status == 404 && can_create_database_ && !std::exchange(tried_creating_, true)) {
    step_ = Step::create_database;
    return {};
  }
  return fail(response);
}

InfluxDelivery::Outcome InfluxDelivery::accept_piece() {
  const std::string_view piece = pieces_.back();
  pieces_.pop_back();
  known_good_line_ = piece.substr(line_start(piece, piece.size() - 1));
  tried_creating_ = false;
  backoff_.reset();
  return {.written = count_lines(piece), .lines = piece};
}

InfluxDelivery::Outcome InfluxDelivery::narrow_down() {
  const std::string_view piece = pieces_.back();
  pieces_.pop_back();
  const std::size_t first_line = piece.find('\n') + 1;
  if (first_line == piece.size()) {
    server_works_ = false;
    return {.rejected = 1, .lines = piece};
  }
  const std::size_t middle = std::max(line_start(piece, piece.size() / 2), first_line);
  pieces_.push_back(piece.substr(middle));
  pieces_.push_back(piece.substr(0, middle));
  return {};
}

InfluxDelivery::Outcome InfluxDelivery::fail(const HttpResponse& response) {
  server_works_ = false;
  tried_creating_ = false;
  return {.failed = true, .pause = retry_pause(backoff_, response)};
}

}  // namespace ratecount::outputs
