#include "processor/tools/evaluation/assignment.hpp"

#include <algorithm>
#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/successive_shortest_path_nonnegative_weights.hpp>
#include <cstdint>
#include <map>

namespace ratecount::tools {
namespace {

/// A network in which every arc carries one unit or none.
class UnitNetwork {
 public:
  using Traits = boost::adjacency_list_traits<boost::vecS, boost::vecS, boost::directedS>;
  using Node = Traits::vertex_descriptor;
  using Arc = Traits::edge_descriptor;

  Node add_node() { return add_vertex(graph_); }

  Arc add_arc(Node from, Node to, std::int64_t cost) {
    const Arc arc = add_edge(from, to, {.capacity = 1, .cost = cost}, graph_).first;
    graph_[arc].reverse = add_edge(to, from, {.cost = -cost, .reverse = arc}, graph_).first;
    return arc;
  }

  /// Sends as many units as fit, at the least cost.
  void send(Node source, Node sink) {
    std::vector<Arc> reached_by(num_vertices(graph_));
    std::vector<std::int64_t> distances(reached_by.size());
    std::vector<std::int64_t> potentials(reached_by.size());
    boost::successive_shortest_path_nonnegative_weights(
        graph_, source, sink, get(&ArcState::capacity, graph_), get(&ArcState::spare, graph_),
        get(&ArcState::cost, graph_), get(&ArcState::reverse, graph_), get(boost::vertex_index, graph_),
        reached_by.data(), distances.data(), potentials.data());
  }

  bool carries(Arc arc) const { return graph_[arc].spare == 0; }

 private:
  struct ArcState {
    int capacity = 0;
    int spare = 0;
    std::int64_t cost = 0;
    Arc reverse;
  };

  boost::adjacency_list<boost::vecS, boost::vecS, boost::directedS, boost::no_property, ArcState> graph_;
};

}  // namespace

// One unit flows to each `to`, either through a link or straight from the source, which starts a new device.
// That costs the greatest gain, so that no cost is negative.
std::vector<Link> best_links(std::span<const Link> candidates) {
  if (candidates.empty()) return {};
  const int unlinked = std::ranges::max(candidates, {}, &Link::gain).gain;
  UnitNetwork network;
  const UnitNetwork::Node source = network.add_node();
  const UnitNetwork::Node sink = network.add_node();
  std::map<std::size_t, UnitNetwork::Node> earlier;
  std::map<std::size_t, UnitNetwork::Node> later;
  std::vector<UnitNetwork::Arc> arcs;
  for (const Link& link : candidates) {
    if (!earlier.contains(link.from)) network.add_arc(source, earlier[link.from] = network.add_node(), 0);
    if (!later.contains(link.to)) {
      const UnitNetwork::Node node = later[link.to] = network.add_node();
      network.add_arc(source, node, unlinked);
      network.add_arc(node, sink, 0);
    }
    arcs.push_back(network.add_arc(earlier[link.from], later[link.to], unlinked - link.gain));
  }
  network.send(source, sink);
  std::vector<Link> chosen;
  for (std::size_t at = 0; at < arcs.size(); ++at) {
    if (network.carries(arcs[at])) chosen.push_back(candidates[at]);
  }
  return chosen;
}

}  // namespace ratecount::tools
