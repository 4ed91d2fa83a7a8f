#include "scenarios/routing/plan/view_tree.hpp"

#include <algorithm>
#include <unordered_set>
#include <utility>

#include "common/random/random_stream.hpp"

namespace fedsim {
namespace {

/// The links that were flipped an odd number of times.
std::vector<std::uint32_t> net_flips(std::vector<std::uint32_t> flips) {
  std::ranges::sort(flips);
  std::vector<std::uint32_t> net;
  for (const std::uint32_t link : flips) {
    if (!net.empty() && net.back() == link) {
      net.pop_back();
    } else {
      net.push_back(link);
    }
  }
  return net;
}

}  // namespace

void ViewTree::flip(std::uint32_t link) {
  // With 64 bits, two of a million views are confused in one scenario of thirty million.
  fingerprint_ ^= scramble(std::uint64_t{link} + 1);
  flips_.push_back(link);
}

std::uint32_t ViewTree::present_view() {
  if (flips_.empty()) {
    return last_view_;
  }
  const auto [entry, is_new] = numbers_.try_emplace(fingerprint_, views_.size());
  if (is_new) {
    views_[last_view_].children.push_back(entry->second);
    views_.push_back({.flips = net_flips(flips_)});
  }
  flips_.clear();
  return last_view_ = entry->second;
}

// The oldest child comes last. It is the first node's next view, and so leads on through time,
// while the others are what some node believed for a moment.
ViewTour ViewTree::tour() const {
  ViewTour tour{.places = std::vector<std::uint32_t>(views_.size())};
  std::unordered_set<std::uint32_t> dead;
  std::vector<std::uint32_t> crossed;
  std::uint32_t place = 0;
  std::vector<std::pair<std::uint32_t, bool>> waiting{{0, false}};  // True on the way back.
  while (place < views_.size()) {
    const auto [number, is_way_back] = waiting.back();
    waiting.pop_back();
    const View& view = views_[number];
    crossed.insert(crossed.end(), view.flips.begin(), view.flips.end());
    if (is_way_back) {
      continue;
    }
    for (const std::uint32_t link : net_flips(std::exchange(crossed, {}))) {
      const bool is_dead = dead.erase(link) == 0;
      if (is_dead) {
        dead.insert(link);
      }
      tour.flips.push_back({place, link, is_dead});
    }
    tour.places[number] = place++;
    waiting.emplace_back(number, true);
    for (const std::uint32_t child : view.children) {
      waiting.emplace_back(child, false);
    }
  }
  return tour;
}

}  // namespace fedsim
