#include "coordinator/runtime/modes/federated/congestion_map.hpp"

#include <algorithm>

namespace fedsim {
namespace {

constexpr double kPredictedCongested = 0.85;
constexpr unsigned kCalmIntervalsToLeave = 6;
/// TCP can go an interval without a loss, so severity has a memory.
constexpr double kNewsWeight = 0.3;
/// A wait of 10 ms weighs as much as losing one packet in 10,000.
constexpr double kLossPerSecondOfWait = 0.01;
constexpr double kLeastSeverity = 1e-12;
/// Less than a plan's stickiness, so a smaller drift seldom overturns a choice.
constexpr double kSeverityDrift = 1.5;

double severity_of(QueueEffect effect) {
  return std::max(kLeastSeverity, effect.loss + effect.mark + kLossPerSecondOfWait * effect.wait_s);
}

}  // namespace

CongestionMap::CongestionMap(std::span<const double> utilization) : severity_(utilization.size()) {
  for (std::size_t arc = 0; arc < utilization.size(); ++arc) {
    if (const double load = utilization[arc]; load >= kPredictedCongested) {
      const QueueEffect guess{.wait_s = static_cast<float>(0.01 * std::min(load, 1.0)),
                              .loss = static_cast<float>(std::max(0.0, 1 - 1 / load))};
      severity_[arc] = severity_of(guess);
      calm_intervals_[id_at<ArcId>(arc)] = 0;
    }
  }
}

bool CongestionMap::discover(std::span<const Congestion> found) {
  bool has_new_arc = false;
  for (const Congestion& each : found) {
    if (calm_intervals_.try_emplace(each.arc, 0).second) {
      severity_.at(index(each.arc)) = severity_of(each.mean);
      has_new_arc = true;
    }
  }
  return has_new_arc;
}

void CongestionMap::settle(std::span<const Congestion> found) {
  for (auto& [arc, calm] : calm_intervals_) {
    ++calm;
    severity_[index(arc)] *= 1 - kNewsWeight;
  }
  for (const Congestion& each : found) {
    calm_intervals_[each.arc] = 0;
    severity_[index(each.arc)] += kNewsWeight * severity_of(each.mean);
  }
  std::erase_if(calm_intervals_, [this](const auto& entry) {
    const bool leaves = entry.second >= kCalmIntervalsToLeave;
    if (leaves) {
      severity_[index(entry.first)] = 0;
    }
    return leaves;
  });
}

void CongestionMap::mark() {
  marked_.clear();
  for (const auto& [arc, calm] : calm_intervals_) {
    marked_.emplace_back(arc, severity(arc));
  }
}

bool CongestionMap::has_changed() const {
  return marked_.size() != calm_intervals_.size() ||
         std::ranges::any_of(marked_, [this](const auto& marked) {
           const double factor = severity(marked.first) / marked.second;
           return factor > kSeverityDrift || factor < 1 / kSeverityDrift;
         });
}

}  // namespace fedsim
