#pragma once

#include <span>
#include <string>
#include <vector>

#include "processor/counting/health.hpp"
#include "processor/outputs/web/board.hpp"
#include "processor/outputs/web/http.hpp"
#include "processor/outputs/web/service_status.hpp"

// The bodies of the JSON API and the CSV export. docs/web.md describes their keys.

namespace ratecount {

using BoardPlaces = std::vector<const BoardPlace*>;

std::string status_json(std::span<const std::string> sites, std::span<const Check> checks, Time now);
std::string areas_json(const Board& board, const BoardPlaces& places, std::span<const SensorHealth> sensors,
                       Time now);
std::string sensors_json(const Board& board, std::span<const SensorHealth> sensors, Time now);

struct HistoryQuery {
  BoardPlaces places;
  Time from = Time::min();  ///< Windows that end at `from` or at `to` are included.
  Time to = Time::max();
  Duration every = std::chrono::seconds{1};  ///< Only the last row of each such span is given.
  bool csv = false;
};

/// Rows by place, then by time, in pieces of bounded size. The board may change between two pieces.
WebResponse history_response(const Board& board, HistoryQuery query);

}  // namespace ratecount
