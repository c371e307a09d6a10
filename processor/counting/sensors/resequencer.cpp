#include "processor/counting/sensors/resequencer.hpp"

#include <algorithm>

namespace ratecount::counting {

std::vector<ArrivedBatch> Resequencer::accept(ArrivedBatch arrived, Duration now, SensorCounters& counters) {
  constexpr std::size_t kMaxSessions = 4;
  constexpr std::size_t kMaxHeldBatches = 1024;
  constexpr std::size_t kMaxHeldRecords = 500'000;
  std::vector<ArrivedBatch> due;
  const std::uint64_t number = arrived.batch.number;
  if (arrived.batch.session == 0 || number == 0) {
    due.push_back(std::move(arrived));
    return due;
  }

  auto session = std::ranges::find(sessions_, arrived.batch.session, &Session::id);
  const bool is_new = session == sessions_.end();
  if (is_new) {
    if (sessions_.size() == kMaxSessions) {
      while (!sessions_.front().held.empty()) sessions_.front().skip_gap(due, counters);
      sessions_.erase(sessions_.begin());
    }
    sessions_.push_back({.id = arrived.batch.session});
  } else {
    std::rotate(session, std::next(session), sessions_.end());
  }
  session = std::prev(sessions_.end());
  if (number < session->next || session->held.contains(number)) {
    ++counters.duplicate_batches;
    return due;
  }

  if (session->held.empty()) session->held_since = now;
  if (session->held.empty() && number == session->next) {
    ++session->next;
    due.push_back(std::move(arrived));
    return due;
  }
  session->held_records += arrived.batch.records.size();
  session->held.emplace(number, std::move(arrived));
  if (is_new) session->skip_gap(due, counters);  // What a sensor sent before anyone listened will not come.
  session->release(due);
  while (session->held.size() > kMaxHeldBatches || session->held_records > kMaxHeldRecords) {
    session->skip_gap(due, counters);
  }
  return due;
}

std::vector<ArrivedBatch> Resequencer::expire(Duration now, Duration patience, SensorCounters& counters) {
  std::vector<ArrivedBatch> due;
  for (Session& session : sessions_) {
    if (session.held.empty() || now - session.held_since < patience) continue;
    while (!session.held.empty()) session.skip_gap(due, counters);
  }
  return due;
}

std::vector<ArrivedBatch> Resequencer::release_all(SensorCounters& counters) {
  return expire(Duration::max() / 2, {}, counters);
}

std::uint64_t Resequencer::held_weight() const {
  constexpr std::uint64_t kWeightOfABatch = 10;
  std::uint64_t weight = 0;
  for (const Session& session : sessions_)
    weight += session.held_records + kWeightOfABatch * session.held.size();
  return weight;
}

void Resequencer::Session::skip_gap(std::vector<ArrivedBatch>& due, SensorCounters& counters) {
  if (auto& [number, first] = *held.begin(); number > next) {
    counters.lost_batches += number - next;
    first.after_gap = true;
    next = number;
  }
  release(due);
}

void Resequencer::Session::release(std::vector<ArrivedBatch>& due) {
  for (; !held.empty() && held.begin()->first == next; ++next) {
    held_records -= held.begin()->second.batch.records.size();
    due.push_back(std::move(held.extract(held.begin()).mapped()));
  }
}

}  // namespace ratecount::counting
