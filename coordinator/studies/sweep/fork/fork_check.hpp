#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "coordinator/runtime/checkpoint/warm_up.hpp"
#include "coordinator/studies/sweep/trial/warm_up_run.hpp"
#include "domain_sim/slice/slice.hpp"
#include "scenarios/model/scenario.hpp"

namespace fedsim {

/// Tells whether a scenario runs exactly as that of a warm-up does, until the warm-up ends. It
/// allows only differences that it knows to have no effect until then.
class ForkCheck {
 public:
  /// Throws InputError if a flow has no path; so does `obstacle`.
  ForkCheck(Scenario warm_up, Time end);

  /// Takes what the arcs have met under one more seed. Until the first, they count as unused.
  void learn(std::span<const ArcHistory> arcs);
  /// How a trial could differ before the end, such as "flow 'a' differs, and starts at 1s".
  /// The seeds are taken to be the same.
  [[nodiscard]] std::optional<std::string> obstacle(const Scenario& trial) const;

 private:
  using Obstacle = std::optional<std::string>;

  [[nodiscard]] Obstacle other_settings(const Scenario& trial) const;
  [[nodiscard]] Obstacle flows(const Scenario& trial) const;
  [[nodiscard]] Obstacle links(const Scenario& trial) const;
  [[nodiscard]] Obstacle failures(const Slice& trial) const;
  [[nodiscard]] std::string name_of_link(std::size_t link) const;

  Scenario scenario_;
  std::string text_;
  Slice slice_;
  Time end_;
  std::vector<ArcHistory> links_;   // The worst of both directions and of all seeds.
  std::vector<bool> is_on_a_path_;  // By link: on the fixed path of a flow that starts in time.
  double largest_packet_bytes_ = 0;
};

}  // namespace fedsim
