#include "domain_sim/models/radio/way_finder.hpp"

#include <cmath>
#include <functional>
#include <numeric>
#include <queue>
#include <tuple>

namespace fedsim {

WayFinder::WayFinder(const Tracks& tracks, double range, Time now)
    : range_(range), now_(now), previous_(tracks.of_radio.size(), kNoRadio) {
  for (const Track& track : tracks.of_radio) {
    spots_.push_back(track.at(now));
  }
  std::vector<RadioIndex> all(spots_.size());
  std::iota(all.begin(), all.end(), 0);
  grid_.file(tracks, all, now, 3 * range);
}

// A* that keeps the first way to each radio. That can be a hop too long, which does no harm here.
std::vector<RadioIndex> WayFinder::way(RadioIndex from, RadioIndex to) {
  using Candidate = std::tuple<double, RadioIndex, std::uint32_t>;  // Estimate, radio and hops.
  std::priority_queue<Candidate, std::vector<Candidate>, std::greater<>> open;
  std::vector<RadioIndex> reached{from};
  const auto hops_left = [&](RadioIndex radio) {
    return std::sqrt(squared_distance(spots_[radio], spots_[to])) / range_;
  };
  previous_[from] = from;
  open.emplace(0, from, 0);
  while (!open.empty() && previous_[to] == kNoRadio) {
    const RadioIndex radio = std::get<1>(open.top());
    const std::uint32_t hops = std::get<2>(open.top()) + 1;
    open.pop();
    visit_near(radio, range_, [&](RadioIndex near) {
      if (previous_[near] == kNoRadio) {
        previous_[near] = radio;
        reached.push_back(near);
        open.emplace(hops + hops_left(near), near, hops);
      }
    });
  }
  std::vector<RadioIndex> way{to};
  if (previous_[to] == kNoRadio) {
    way.push_back(std::ranges::min(reached, {}, hops_left));
  }
  while (way.back() != from) {
    way.push_back(previous_[way.back()]);
  }
  for (const RadioIndex radio : reached) {
    previous_[radio] = kNoRadio;
  }
  return way;
}

}  // namespace fedsim
