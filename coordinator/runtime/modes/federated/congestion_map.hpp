#pragma once

#include <map>
#include <span>

#include "domain_sim/messages/messages.hpp"

namespace fedsim {

/// The arcs that count as congested, and how badly. An arc joins at once, and leaves only after it
/// has been calm for a while.
class CongestionMap {
 public:
  CongestionMap() = default;
  /// Starts from the load that is predicted for each arc, as a share of its rate.
  explicit CongestionMap(std::span<const double> utilization);

  /// Adds the arcs that an attempt found congested. Returns whether any was new.
  bool discover(std::span<const Congestion> found);
  /// Takes in all that an accepted interval found.
  void settle(std::span<const Congestion> found);

  /// Higher is worse, and 0 is calm.
  [[nodiscard]] double severity(ArcId arc) const { return severity_[index(arc)]; }
  [[nodiscard]] bool contains(ArcId arc) const { return severity(arc) > 0; }
  [[nodiscard]] bool empty() const { return calm_intervals_.empty(); }

  /// Remembers the map as it is, for `has_changed`.
  void mark();
  /// Whether an arc has joined or left since, or a severity has moved by a real factor.
  [[nodiscard]] bool has_changed() const;

  void serialize(auto& archive) { archive(severity_, calm_intervals_, marked_); }

 private:
  std::vector<double> severity_;
  std::map<ArcId, unsigned> calm_intervals_;
  std::vector<std::pair<ArcId, double>> marked_;
};

}  // namespace fedsim
