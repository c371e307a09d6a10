#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <map>
#include <set>
#include <span>
#include <vector>

#include "processor/counting/bursts/burst_assembler.hpp"
#include "processor/counting/bursts/stayer_watch.hpp"
#include "processor/counting/estimators/window_counter.hpp"
#include "processor/counting/learning/channel_watch.hpp"
#include "processor/counting/learning/passing_traffic.hpp"
#include "processor/counting/sensors/report.hpp"
#include "processor/counting/stored/copy_on_write.hpp"
#include "processor/counting/stored/stored.hpp"

namespace ratecount::counting {

/// Counts one area's records in order of capture time. Its results depend only on the records and on when the
/// sensors listened, and not on how the records were batched or when they arrived.
class Timeline {
 public:
  /// New addresses that one sensor may bring in a minute: about 7,000 phones' worth.
  static constexpr std::uint32_t kMaxNewAddressesPerMinute = 30'000;

  /// A file is all there is, so each of its windows gets a count. Live sensors owe all the time since the
  /// first of them began, and after an outage their windows start anew.
  enum class Source : std::uint8_t { live, file };

  /// Takes the stayers' new votes before a window is counted, and may change the calibration.
  using BeforeWindow = std::function<void(Time end, std::span<const Vote>)>;

  struct Context {
    Source source;
    Duration rotate_at;
    const AreaSettings& settings;
    const Boundary& boundary;
    const Calibration& calibration;
    const std::function<void(const Burst&)>& on_burst;  ///< May be empty.
    const BeforeWindow& before_window;
  };

  struct Output {
    std::vector<Result> results;
    std::map<SensorIndex, std::uint64_t> flood;  ///< Records refused, by sensor.
    std::vector<WindowLadder> ladders;           ///< For the results whose calibration has weights.
    PassingTraffic traffic;
    std::uint64_t fixed_bursts = 0;  ///< Bursts left out because they came from fixed devices.
  };

  /// Returns the number of records that came too late.
  std::size_t add(const SensorRole& role, const Report& report, const Context& context);
  void remove(SensorIndex sensor);
  /// Processes the records before `time` and closes the windows that they complete.
  void advance(Time time, const Context& context, Output& output);
  /// Processes everything and closes the last window, however little of it is covered.
  void finish(const Context& context, Output& output);

  /// Gives up the records that wait, and counts them as refused.
  void refuse_waiting(Output& output) const;

  /// How far to advance so that about this many windows close; Time::max() if fewer are left.
  Time after_windows(std::int64_t windows, const AreaSettings& settings) const;
  Time processed() const { return processed_; }
  /// The end of the latest time that one of the area's own sensors has covered.
  Time covered_until() const { return covered_.end(); }
  Time newest_record() const;
  std::size_t waiting_records() const { return waiting_records_; }
  bool channels_moved() const { return channels_.moved(); }

 private:
  friend struct Stored<Timeline>;

  struct Feed {
    std::deque<Record> waiting;  ///< Sorted by comes_before().
    Spans covered;
    Time joined = Time::max();  ///< An unlisted sensor is not expected to cover time before this.
    Time minute;
    std::uint32_t new_addresses = 0;  ///< In that minute.
  };

  /// Merges the feeds in order of time.
  void process_before(Time time, const Context& context, Output& output);
  Record take_record(Feed& feed);
  void process(const Record& record, SensorIndex sensor, Feed& feed, const Context& context, Output& output);
  void settle(Time before, const Context& context, Output& output);
  /// The coverage of the sensor with the least recent downtime, among those that heard the burst.
  const Spans& coverage_of(const Burst& burst, const AreaSettings& settings) const;
  void close_through(Time time, const Context& context, Output& output);
  /// The window that ends at next_end_.
  Result close_window(const Context& context, Output& output);

  // These are in timeline_coverage.cpp.
  void add_coverage(const SensorRole& role, const Report& report, const Context& context);
  /// Leaves out of later windows all that was heard before the last outage that ended by `time`.
  void pass_outages(Time time);
  /// Worsens the result's status, and adds its doubts, by how well the sensors covered its window.
  void judge_coverage(Result& result, const Context& context) const;
  /// Whether the sensor missed so much of what the others heard that the count cannot be trusted.
  bool is_missing(const Spans& heard, Span owed, const AreaSettings& settings) const;

  std::map<SensorIndex, Feed> feeds_;
  std::uint64_t waiting_records_ = 0;
  Spans covered_;              ///< When at least one of the area's own sensors listened.
  Spans impaired_;             ///< When records were lost to a flood or a missing batch.
  Time origin_ = Time::max();  ///< The first moment covered, or the end of the last outage that was passed.
  std::set<Time> returns_;     ///< The ends of the outages that are still to be passed.
  Time processed_ = Time::min();
  Time next_end_{};  ///< No window before this one is still open.
  CopyOnWrite<BurstAssembler> assembler_;
  CopyOnWrite<WindowCounter> counter_;
  CopyOnWrite<StayerWatch> stayers_;
  ChannelWatch channels_;
};

}  // namespace ratecount::counting
