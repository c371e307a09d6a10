#include "processor/service/journalled_head_counts.hpp"

#include <stdexcept>

namespace ratecount::service {

outputs::HeadCountStore::Added JournalledHeadCounts::add(const outputs::GivenHeadCount& count) {
  commit_(
      HeadCountEvent{.area = count.area, .people = count.people, .time = count.time, .arrival = clock_()});
  const std::optional<Added> added = handler_.take_answer();
  if (!added) throw std::runtime_error("a head count was journalled, but could not be applied");
  return *added;
}

std::optional<std::string> JournalledHeadCounts::remove(std::uint64_t id) {
  std::optional<std::string> area = handler_.area_with(id);
  if (area) commit_(UndoEvent{*area, id});
  return area;
}

}  // namespace ratecount::service
