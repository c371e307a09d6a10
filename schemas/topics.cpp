#include "schemas/topics.hpp"

namespace ratecount {

Topics::Topics(std::string_view site) : prefix_("ratecount/" + std::string(site) + "/") {}

std::optional<std::string_view> Topics::probes_sensor(std::string_view topic) const {
  return below("probes/", topic);
}

std::optional<std::string_view> Topics::presence_sensor(std::string_view topic) const {
  return below("presence/", topic);
}

std::optional<std::string_view> Topics::head_count_area(std::string_view topic) const {
  return below("headcount/", topic);
}

std::optional<std::string_view> Topics::below(std::string_view branch, std::string_view topic) const {
  if (!topic.starts_with(prefix_)) return std::nullopt;
  topic.remove_prefix(prefix_.size());
  if (!topic.starts_with(branch)) return std::nullopt;
  return topic.substr(branch.size());
}

}  // namespace ratecount
