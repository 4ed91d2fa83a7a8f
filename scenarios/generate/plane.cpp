#include "scenarios/generate/plane.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_map>
#include <vector>

#include "common/units/fibre_delay.hpp"
#include "scenarios/generate/building.hpp"

namespace fedsim {
namespace {

/// Level n cuts the plane into 2^n by 2^n squares, so the finest are 16 km wide.
constexpr unsigned kPlaneLevels = 10;

Position place_of(const Scenario& scenario, NodeId node) {
  return scenario.nodes[index(node)].position.value_or(Position{});
}

/// The link ends in each square of each level. A draw from them is a draw by degree.
class LinkEndsByArea {
 public:
  void add(NodeId node, const Position& place) {
    for (unsigned level = 0; level < kPlaneLevels; ++level) {
      squares_[square(place, level)].push_back(node);
    }
  }

  /// Looks further afield while draws find only nodes that are taken. Some node must be free.
  NodeId draw(const Position& place, const std::vector<NodeId>& taken, RandomStream& random) const {
    for (auto level = static_cast<unsigned>(random.below(kPlaneLevels));;
         level -= level > 0 ? 1 : 0) {
      if (const auto ends = squares_.find(square(place, level)); ends != squares_.end()) {
        const NodeId node = ends->second[random.below(ends->second.size())];
        if (std::ranges::find(taken, node) == taken.end()) {
          return node;
        }
      }
    }
  }

 private:
  static std::uint32_t square(const Position& place, unsigned level) {
    const auto strip = [level](double km) {
      return static_cast<std::uint32_t>(km / kPlaneSideKm * (1U << level));
    };
    return (((level << kPlaneLevels) | strip(place.x)) << kPlaneLevels) | strip(place.y);
  }

  std::unordered_map<std::uint32_t, std::vector<NodeId>> squares_;
};

}  // namespace

Position random_place(RandomStream& random) {
  return random_place_near({}, kPlaneSideKm, random);
}

Position random_place_near(const Position& centre, double reach_km, RandomStream& random) {
  const auto around = [&](double middle) {
    const double low = std::max(0.0, middle - reach_km);
    const double high = std::min(kPlaneSideKm, middle + reach_km);
    return std::floor(1000 * (low + (high - low) * random.uniform())) / 1000;
  };
  return {around(centre.x), around(centre.y)};
}

double plane_distance_km(const Scenario& scenario, NodeId a, NodeId b) {
  const double across = place_of(scenario, a).x - place_of(scenario, b).x;
  const double along = place_of(scenario, a).y - place_of(scenario, b).y;
  return std::sqrt(across * across + along * along);
}

void append_fibre(Scenario& scenario, NodeId a, NodeId b, BitRate rate, double weight) {
  append_link(scenario, a, b, {rate, fibre_delay(plane_distance_km(scenario, a, b))}, weight);
}

void grow_power_law(Scenario& scenario, NodeId first, std::size_t links_per_node, BitRate rate,
                    RandomStream& random) {
  LinkEndsByArea ends;
  ends.add(first, place_of(scenario, first));
  for (std::size_t earlier = 1; index(first) + earlier < scenario.nodes.size(); ++earlier) {
    const auto node = id_at<NodeId>(index(first) + earlier);
    std::vector<NodeId> neighbours;
    while (neighbours.size() < std::min(links_per_node, earlier)) {
      neighbours.push_back(ends.draw(place_of(scenario, node), neighbours, random));
    }
    for (const NodeId neighbour : neighbours) {
      append_fibre(scenario, neighbour, node, rate);
      ends.add(neighbour, place_of(scenario, neighbour));
      ends.add(node, place_of(scenario, node));
    }
  }
}

}  // namespace fedsim
