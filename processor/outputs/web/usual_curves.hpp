#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "processor/history/archive.hpp"
#include "processor/outputs/web/busyness.hpp"

namespace ratecount::outputs {

/// The usual curves of a site's public places. They are read from the database at most once a minute, however
/// many ask.
class UsualCurves {
 public:
  using ByPlace = std::map<std::string, std::optional<UsualCurve>>;

  UsualCurves(std::vector<std::string> places, history::TimeZone zone);

  /// Null if they have to be read. It never waits for the disk, and is safe from any thread.
  std::shared_ptr<const ByPlace> fresh(Time now) const;
  /// Reads a few places, unless another caller has made them fresh meanwhile. Null until all are read.
  /// Call it only on the archive's thread.
  std::shared_ptr<const ByPlace> read_some(history::Archive& archive, Time now);

 private:
  const std::vector<std::string> places_;
  const history::TimeZone zone_;
  ByPlace unfinished_;
  Time begun_;  ///< The time that `unfinished_` is read for.

  mutable std::mutex mutex_;  ///< Guards the next two.
  std::shared_ptr<const ByPlace> finished_;
  Time read_for_;
};

}  // namespace ratecount::outputs
