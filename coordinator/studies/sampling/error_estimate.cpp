#include "coordinator/studies/sampling/error_estimate.hpp"

#include <cmath>
#include <numeric>
#include <optional>
#include <utility>

#include "coordinator/results/compare/error_measures.hpp"

namespace fedsim {
namespace {

/// With no lasting error, a flow's squared difference less its estimated variance has about this
/// many times that variance squared as its own: 4/3 from two parts, 3/2 from three.
constexpr double kExcessVarianceFactor = 1.4;
/// A start jitter moves a flow against its forecast life.
constexpr double kNearlyWholeLife = 0.9;

struct PiecePair {
  FlowPiece baseline;
  FlowPiece trial;

  void add(const PiecePair& other, double factor = 1) {
    baseline.add(other.baseline, factor);
    trial.add(other.trial, factor);
  }
  [[nodiscard]] double on_s() const { return (baseline.on_s + trial.on_s) / 2; }
};

/// What the stretches of one phase saw of a flow.
struct PhaseSighting {
  std::vector<PiecePair> parts;  // Its stretches, or the halves of the only one.
  double life_s = 0;             // The flow's time in the phase, which they stand for.
  double coverage = 1;

  /// The flow's totals over the phase, perhaps with one part left out.
  [[nodiscard]] PiecePair totals(const PiecePair* left_out = nullptr) const {
    PiecePair sum;
    for (const PiecePair& part : parts) {
      sum.add(part, &part == left_out ? 0 : 1);
    }
    PiecePair scaled;
    scaled.add(sum, life_s / sum.on_s());
    return scaled;
  }
};

/// Sums over flows, each weighted by how many it stands for.
struct ErrorMoments {
  std::size_t flows = 0;
  double weight = 0;
  double squares = 0;
  double sample_variance = 0;
  double run_variance = 0;
  double squared_variances = 0;
  double pure_chance = 0;  // Over the whole run, of flows that count in none of those four.
};

class FlowSightings {
 public:
  FlowSightings(const SamplePlan& plan, const SampleRun& baseline, const SampleRun& trial,
                std::size_t flow) {
    const RunSpan& life = plan.lives[flow];
    double chance_seen = 0;
    std::vector<std::vector<std::size_t>> seen_in(plan.phases.size());
    for (std::size_t at = 0; at < plan.stretches.size(); ++at) {
      const SampledStretch& stretch = plan.stretches[at];
      const RunSpan& phase = plan.phases[stretch.phase];
      const StretchFlow& expected = baseline.stretches[at][flow];
      const StretchFlow& found = trial.stretches[at][flow];
      if (life.overlap(phase) > Time{}) {
        chance_seen += to_seconds(std::max(stretch.measured.length(), life.overlap(phase))) /
                       to_seconds(phase.length());
      }
      // A scrap of a flow at the edge of a stretch would be all chance.
      const double on_s = std::min(expected.both_halves().on_s, found.both_halves().on_s);
      const double enough_s = std::min(to_seconds(stretch.measured.length()) / 2,
                                       kNearlyWholeLife * to_seconds(life.length()));
      if (on_s > 0 && (on_s >= enough_s || expected.is_complete || found.is_complete)) {
        seen_in[stretch.phase].push_back(at);
      }
    }
    weight_ = chance_seen > 0 ? 1 / std::min(1.0, chance_seen) : 1;
    for (std::size_t phase = 0; phase < seen_in.size(); ++phase) {
      PhaseSighting sighting;
      bool is_complete = false;
      for (const std::size_t at : seen_in[phase]) {
        const StretchFlow& expected = baseline.stretches[at][flow];
        const StretchFlow& found = trial.stretches[at][flow];
        is_complete = is_complete || expected.is_complete;
        add_parts(expected, found, seen_in[phase].size() == 1, sighting.parts);
      }
      add_phase(std::move(sighting), is_complete ? Time{} : life.overlap(plan.phases[phase]));
    }
  }

  /// The variances are the jackknife's, within each phase.
  void add_to(ErrorMoments& moments, const DeliveryMetric& metric, bool finishes,
              bool can_last) const {
    const auto error_of = [&](const PiecePair& pair) {
      return signed_error(metric, delivery_of(pair.baseline, finishes),
                          delivery_of(pair.trial, finishes));
    };
    const std::optional<double> error = phases_.empty() ? std::nullopt : error_of(totals_);
    if (!error) {
      return;
    }
    double sample_variance = 0;
    double run_variance = 0;
    for (const PhaseSighting& phase : phases_) {
      if (phase.parts.size() < 2 || phase.coverage == 1) {
        continue;
      }
      std::vector<double> errors;
      for (const PiecePair& part : phase.parts) {
        PiecePair rest = phase.totals(&part);
        for (const PhaseSighting& other : phases_) {
          rest.add(other.totals(), &other == &phase ? 0 : 1);
        }
        errors.push_back(error_of(rest).value_or(0));
      }
      const auto count = static_cast<double>(errors.size());
      const double mean = std::accumulate(errors.begin(), errors.end(), 0.0) / count;
      for (const double each : errors) {
        const double variance = (each - mean) * (each - mean) * (count - 1) / count;
        sample_variance += variance;
        run_variance += variance * phase.coverage;
      }
    }
    ++moments.flows;
    moments.weight += weight_;
    if (!can_last) {
      // The difference itself is then a second measure of the variance.
      const double scaled_square = *error * *error * seen_s_ / totals_.on_s();
      moments.pure_chance +=
          weight_ * (run_variance > 0 ? (run_variance + scaled_square) / 2 : scaled_square);
      return;
    }
    moments.squares += weight_ * *error * *error;
    moments.sample_variance += weight_ * sample_variance;
    moments.run_variance += weight_ * run_variance;
    const double spare = weight_ * (sample_variance - run_variance);
    moments.squared_variances += spare * spare;
  }

 private:
  static Delivery delivery_of(const FlowPiece& piece, bool finishes) {
    Delivery delivery = piece.delivery();
    if (finishes && delivery.goodput_bps > 0) {
      delivery.completion_s = 1 / delivery.goodput_bps;  // But for its size, which cancels.
    }
    return delivery;
  }

  static void add_parts(const StretchFlow& expected, const StretchFlow& found, bool is_alone,
                        std::vector<PiecePair>& parts) {
    const double shortest_s = std::min({expected.halves[0].on_s, expected.halves[1].on_s,
                                        found.halves[0].on_s, found.halves[1].on_s});
    if (is_alone && shortest_s > 0) {
      parts = {{expected.halves[0], found.halves[0]}, {expected.halves[1], found.halves[1]}};
    } else {
      parts.push_back({expected.both_halves(), found.both_halves()});
    }
  }

  void add_phase(PhaseSighting sighting, Time life) {
    double seen_s = 0;
    for (const PiecePair& part : sighting.parts) {
      seen_s += part.on_s();
    }
    if (seen_s > 0) {
      sighting.life_s = std::max(seen_s, to_seconds(life));
      sighting.coverage = seen_s / sighting.life_s;
      seen_s_ += seen_s;
      totals_.add(sighting.totals());
      phases_.push_back(std::move(sighting));
    }
  }

  std::vector<PhaseSighting> phases_;
  PiecePair totals_;
  double seen_s_ = 0;
  double weight_ = 1;
};

ErrorEstimate estimate_from(std::string_view metric, const ErrorMoments& moments) {
  const double squares = moments.squares / moments.weight;
  const double variance = moments.sample_variance / moments.weight;
  const double shrinking = squares < variance ? squares / variance : 1;
  const double chance = (moments.pure_chance + shrinking * moments.run_variance) / moments.weight;
  const double excess = std::max(0.0, squares - variance);
  const double doubt =
      std::sqrt(kExcessVarianceFactor * moments.squared_variances) / moments.weight;
  // An excess within its own standard error is more likely chance than lasting.
  const double lasting = excess > doubt ? excess - doubt * doubt / excess : 0;
  return {metric, std::sqrt(lasting + chance), std::sqrt(excess + doubt + chance),
          std::sqrt(squares), moments.flows};
}

ErrorEstimates estimate_differences(const Scenario& scenario, const SamplePlan& plan,
                                    const SampleRun& baseline, const SampleRun& trial,
                                    bool between_seeds) {
  if (plan.is_whole) {
    return whole_run_errors(baseline.pooled.flows, trial.pooled.flows);
  }
  std::vector<ErrorMoments> moments(kDeliveryMetrics.size());
  for (std::size_t flow = 0; flow < scenario.flows.size(); ++flow) {
    const FlowSightings sightings(plan, baseline, trial, flow);
    const Traffic traffic = scenario.traffic_of(id_at<FlowId>(flow));
    const bool finishes = is_sized_transfer(traffic) && plan.lives[flow].end < traffic.stop;
    // A seed fixes for good how the packets of steady flows line up.
    const bool keeps_its_jitter = scenario.start_jitter > Time{} && !traffic.uses_tcp() &&
                                  traffic.profile->arrivals == Arrivals::kConstant;
    for (std::size_t at = 0; at < moments.size(); ++at) {
      sightings.add_to(moments[at], kDeliveryMetrics[at], finishes,
                       !between_seeds || keeps_its_jitter);
    }
  }
  ErrorEstimates estimates;
  for (std::size_t at = 0; at < moments.size(); ++at) {
    if (moments[at].weight > 0) {
      estimates.push_back(estimate_from(kDeliveryMetrics[at].name, moments[at]));
    }
  }
  return estimates;
}

}  // namespace

const ErrorEstimate* find_estimate(const ErrorEstimates& estimates, std::string_view metric) {
  const auto found = std::ranges::find(estimates, metric, &ErrorEstimate::metric);
  return found == estimates.end() ? nullptr : &*found;
}

std::optional<double> rms_if_any(const ErrorEstimates& estimates, std::string_view metric) {
  const ErrorEstimate* estimate = find_estimate(estimates, metric);
  return estimate == nullptr ? std::nullopt : std::optional(estimate->rms);
}

const ErrorEstimate* largest_estimate(const ErrorEstimates& estimates,
                                      std::span<const std::string_view> metrics) {
  const ErrorEstimate* largest = nullptr;
  for (const std::string_view metric : metrics) {
    const ErrorEstimate* each = find_estimate(estimates, metric);
    if (each != nullptr && (largest == nullptr || each->rms > largest->rms)) {
      largest = each;
    }
  }
  return largest;
}

ErrorEstimates whole_run_errors(std::span<const Delivery> baseline,
                                std::span<const Delivery> trial) {
  ErrorEstimates estimates;
  for (const DeliveryMetric& metric : kDeliveryMetrics) {
    if (const auto summary = summarise_errors(metric, baseline, trial)) {
      estimates.push_back({metric.name, summary->rms, summary->rms, summary->rms, summary->count});
    }
  }
  return estimates;
}

ErrorEstimates estimate_errors(const Scenario& scenario, const SamplePlan& plan,
                               const SampleRun& baseline, const SampleRun& trial) {
  return estimate_differences(scenario, plan, baseline, trial, false);
}

ErrorEstimates estimate_noise_floor(const Scenario& scenario, const SamplePlan& plan,
                                    const SampleRun& first, const SampleRun& second) {
  return estimate_differences(scenario, plan, first, second, true);
}

}  // namespace fedsim
