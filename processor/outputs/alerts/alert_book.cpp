#include "processor/outputs/alerts/alert_book.hpp"

#include <algorithm>
#include <utility>

namespace ratecount::outputs {
namespace {

using namespace std::chrono_literals;

/// The most that one review counts for, however far the clock has moved.
constexpr Duration kLongestStep = 1min;
/// How long all must be well before an alert is over.
constexpr Duration kOverAfter = 1min;
/// A start forgets why a check failed, and a server that never answers takes this long to fail it again.
constexpr Duration kChecksKnownAfter = 3min;

}  // namespace

AlertBook::AlertBook(Duration after, Duration remembered, AlertRecords records)
    : after_(after), remembered_(remembered), records_(std::move(records)) {}

Duration AlertBook::period() const { return std::clamp<Duration>(after_ / 30, 1s, 10s); }

std::vector<Alert> AlertBook::review(const Diagnosis& diagnosis, std::span<const ReceiverStatus> receivers,
                                     Time now) {
  const Duration step = std::clamp<Duration>(now - reviewed_.value_or(now), 0s, kLongestStep);
  reviewed_ = now;
  running_for_ += step;
  std::vector<Alert> changes;
  for (const SiteFault& fault : diagnosis.faults) {
    const auto [entry, is_new] = records_.watched.try_emplace(fault.subject, Watched{{.since = now}});
    Watched& watched = entry->second;
    watched.alert.fault = fault;
    if (note_fault(watched, is_new ? 0s : step)) changes.push_back(watched.alert);
    if (watched.alert.id != 0) tell_of(watched, receivers);
  }
  for (auto entry = records_.watched.begin(); entry != records_.watched.end();) {
    auto& [subject, watched] = *entry;
    const auto verdict = diagnosis.verdicts.find(subject);
    const bool exists = verdict != diagnosis.verdicts.end();
    watched.alert.confirmed = exists && verdict->second == Verdict::wrong;
    if (exists && (verdict->second != Verdict::fine || !note_relief(watched, step))) {
      ++entry;
      continue;
    }
    const AlertEnding ending = exists ? AlertEnding::fine_again : AlertEnding::subject_gone;
    if (watched.alert.id != 0) changes.push_back(end(watched, ending, now));
    entry = records_.watched.erase(entry);
    ++revision_;
  }
  tidy(receivers, now);
  return changes;
}

bool AlertBook::note_fault(Watched& watched, Duration step) {
  watched.alert.confirmed = true;
  watched.fine_for = 0s;
  if (watched.alert.id != 0) return false;
  // Saved each minute, so that a service that is killed again and again still raises the alert.
  if ((watched.lasted + step) / 1min != watched.lasted / 1min) ++revision_;
  watched.lasted += step;
  if (watched.lasted < after_) return false;
  watched.alert.id = ++records_.last_id;
  ++revision_;
  return true;
}

bool AlertBook::note_relief(Watched& watched, Duration step) const {
  const bool is_check = watched.alert.fault.subject.kind == AlertKind::health;
  if (watched.alert.id == 0) return (watched.lasted -= step) <= 0s;
  watched.fine_for += step;
  return watched.fine_for >= std::min(after_, kOverAfter) &&
         (!is_check || running_for_ >= std::min(after_, kChecksKnownAfter));
}

void AlertBook::tell_of(Watched& watched, std::span<const ReceiverStatus> receivers) {
  const AlertSubject& subject = watched.alert.fault.subject;
  // A receiver would learn of its own failure only once that is over.
  const bool about_receivers = subject.kind == AlertKind::health && subject.name == kAlertsCheck;
  std::set<std::string> untold;
  for (const ReceiverStatus& receiver : receivers) {
    if (about_receivers && !receiver.problem.empty()) continue;
    if (watched.told.insert(receiver.name).second) untold.insert(receiver.name);
  }
  queue(watched.alert, std::move(untold));
}

Alert AlertBook::end(Watched& watched, AlertEnding ending, Time now) {
  Alert& alert = watched.alert;
  alert.ended = std::max(now - watched.fine_for, alert.since);
  alert.outcome = outcome_of(alert.fault, ending);
  queue(alert, std::move(watched.told));
  records_.past.push_front(alert);
  return alert;
}

void AlertBook::add_test(std::span<const ReceiverStatus> receivers, Time now) {
  std::set<std::string> names;
  for (const ReceiverStatus& receiver : receivers) names.insert(receiver.name);
  // Tests must not pile up for a receiver that is away.
  for (const Notice& notice : records_.outbox) {
    if (notice.alert.fault.subject.kind != AlertKind::test) continue;
    for (const std::string& name : notice.waiting_for) names.erase(name);
  }
  queue(test_alert(now), std::move(names));
}

void AlertBook::queue(const Alert& alert, std::set<std::string> receivers) {
  if (receivers.empty()) return;
  records_.outbox.push_back({++records_.last_notice, alert, std::move(receivers)});
  for (; records_.outbox.size() > kMostWaiting; ++dropped_) records_.outbox.pop_front();
  ++revision_;
}

void AlertBook::tidy(std::span<const ReceiverStatus> receivers, Time now) {
  const auto is_removed = [&receivers](const std::string& name) {
    return std::ranges::find(receivers, name, &ReceiverStatus::name) == receivers.end();
  };
  for (Notice& notice : records_.outbox) revision_ += std::erase_if(notice.waiting_for, is_removed);
  std::erase_if(records_.outbox, [](const Notice& notice) { return notice.waiting_for.empty(); });
  std::deque<Alert>& past = records_.past;
  for (; !past.empty() && (past.size() > kMostPast || past.back().ended < now - remembered_); ++revision_)
    past.pop_back();
}

std::vector<Notice> AlertBook::waiting(const std::string& receiver, std::size_t most) const {
  std::vector<Notice> notices;
  for (const Notice& notice : records_.outbox) {
    if (notices.size() < most && notice.waiting_for.contains(receiver)) notices.push_back(notice);
  }
  return notices;
}

std::size_t AlertBook::count_waiting(const std::string& receiver) const {
  return static_cast<std::size_t>(std::ranges::count_if(
      records_.outbox, [&receiver](const Notice& notice) { return notice.waiting_for.contains(receiver); }));
}

void AlertBook::settle(const std::string& receiver, std::uint64_t number) {
  for (Notice& notice : records_.outbox) {
    if (notice.number <= number) revision_ += notice.waiting_for.erase(receiver);
  }
  std::erase_if(records_.outbox, [](const Notice& notice) { return notice.waiting_for.empty(); });
}

AlertList AlertBook::list() const {
  AlertList list{.past = {records_.past.begin(), records_.past.end()}};
  for (const auto& [subject, watched] : records_.watched) {
    if (watched.alert.id != 0) list.open.push_back(watched.alert);
  }
  std::ranges::sort(list.open, std::greater{}, &Alert::id);
  return list;
}

}  // namespace ratecount::outputs
