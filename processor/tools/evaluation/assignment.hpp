#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace ratecount::tools {

/// A possible link from one burst to a later one.
struct Link {
  std::size_t from = 0;
  std::size_t to = 0;
  int gain = 0;  ///< Positive.

  bool operator==(const Link&) const = default;
};

/// The links with the greatest total gain of which no two share a `from` or a `to`, in the order given.
/// The time grows with the number of links times the number of different `to`.
std::vector<Link> best_links(std::span<const Link> candidates);

}  // namespace ratecount::tools
