#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "domain_sim/slice/area_part.hpp"
#include "scenarios/model/scenario.hpp"
#include "scenarios/radio/track.hpp"
#include "scenarios/routing/routes.hpp"

namespace fedsim {

/// Who simulates what of a radio field that is cut into areas, for one interval.
struct AreaPlan {
  std::vector<AreaPart> parts;  // By area.
  /// By air link: the area that reports its flows, and the others that simulate them too.
  std::vector<std::uint32_t> homes;
  std::vector<std::vector<std::uint32_t>> copies;
};

/// Works out ahead, from the movement alone, which radios and flows matter to each area.
///
/// An area simulates its own radios and a margin around them. It also simulates each flow whose
/// shortest way touches it, with the radios along that way. So a packet never has to change domain.
class AreaPlanner {
 public:
  AreaPlanner(const Scenario& scenario, const Routes& routes);

  /// In a longer interval, the radios' movement would swell the closures.
  [[nodiscard]] Time longest_interval() const;
  /// `margins` is by area. Homes stay as they are in `last`, which may be empty, where they can.
  [[nodiscard]] AreaPlan plan(Time start, Time end, std::span<const double> margins,
                              const AreaPlan& last) const;

 private:
  struct LinkUse {
    Time start = kNever;
    Time end{};
    double load = 0;  // The share of a radio's rate that its flows take at each hop.
    bool leads_to_wires = false;
  };
  class Draft;

  const RadioSpec& radio_;
  Tracks tracks_;
  std::vector<LinkUse> uses_;  // By air link.
};

}  // namespace fedsim
