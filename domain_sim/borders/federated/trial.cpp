#include "domain_sim/borders/federated/trial.hpp"

#include "common/process/stopwatch.hpp"
#include "domain_sim/addons/foreign/foreign_domain.hpp"
#include "domain_sim/borders/federated/area_exchange.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace fedsim {
namespace {

/// From the third iteration on, news counts this much, which stops oscillation.
constexpr float kDamping = 0.5F;
constexpr double kMostBins = 1024;
constexpr double kMostBinCells = 1U << 21;

}  // namespace

Trial::Trial(const Engine& rollback_point, ForeignDomain* foreign)
    : engine_(rollback_point),
      foreign_(foreign),
      assumed_effects_(engine_.layout().stretches.size()),
      assumed_sends_per_s_(engine_.sources().replayers().size()) {}

double Trial::run(const Engine& rollback_point, const Outside& outside, const Attempt& attempt,
                  Pulse& pulse) {
  engine_ = rollback_point;
  if (foreign_ != nullptr) {
    foreign_->rewind(rollback_point);
  }
  start_ = engine_.clock();
  attempt_ = attempt;
  start_meters();
  // The first iteration has only the last interval's summaries, whose shape in time means nothing.
  const float trust =
      attempt.iteration == 1 ? 0 : (attempt.iteration == 2 || !has_run_ ? 1 : kDamping);
  assume_effects(outside, trust);
  assume_sends(outside, trust);
  assume_neighbours(engine_, outside, attempt.end);
  has_run_ = true;

  tallies_.clear();
  const Stopwatch running;
  for (Time now = start_; now < attempt.end;) {
    now = next_sample_time(now, attempt.series, attempt.end);
    tallies_.push_back(advance(now, pulse));
  }
  return running.seconds();
}

Tally Trial::advance(Time until, Pulse& pulse) {
  if (foreign_ != nullptr) {
    return foreign_->advance(engine_, until);
  }
  engine_.set_horizon(until);
  run_with_pulse(engine_, until, pulse);
  return engine_.drain();
}

void Trial::start_meters() {
  Network& network = engine_.network();
  network.stand_ins().reset_step_meters();
  const auto start = [this](auto& meter, std::uint32_t rows, double bins) {
    const double affordable = std::min(kMostBins, kMostBinCells / (rows + 1));
    meter.start(rows, start_, attempt_.end,
                static_cast<std::uint32_t>(std::max(1.0, std::min(std::round(bins), affordable))));
  };
  // Queues fill and drain as fast in a long interval as in a short one.
  const double seconds = std::max(1.0, to_seconds(attempt_.end - start_));
  start(network.stand_ins().queue_meter, engine_.layout().queue_rows, seconds / attempt_.precision);
  start(network.stand_ins().send_meter, engine_.layout().send_rows, 1 / attempt_.precision);
}

void Trial::assume_effects(const Outside& outside, float trust) {
  const Layout& layout = engine_.layout();
  for (std::size_t proxy = 0; proxy < layout.stretches.size(); ++proxy) {
    const Stretch& stretch = layout.stretches[proxy];
    const Outside::Hop& hop = outside.hop(layout.slice.flows[stretch.flow], stretch.first_hop);
    const QueueEffect published = outside.effect_of(layout.slice, stretch);
    const QueueEffect earlier = trust == 0 ? published : assumed_effects_[proxy];
    assumed_effects_[proxy] = blend(earlier, published, trust);
    Network& network = engine_.network();
    if (hop.bins.empty() || !network.stand_ins().proxy(proxy).is_congested()) {
      network.stand_ins().assume(proxy, assumed_effects_[proxy]);
    } else {
      network.stand_ins().assume(proxy, earlier, {start_, hop.bin_s, hop.bins}, trust);
    }
  }
}

void Trial::assume_sends(const Outside& outside, float trust) {
  const auto length_s = static_cast<float>(to_seconds(attempt_.end - start_));
  for (std::size_t at = 0; at < engine_.sources().replayers().size(); ++at) {
    const Sources::Replayer& replayer = engine_.sources().replayers()[at];
    const auto published = outside.sends(replayer.flow, replayer.direction);
    SendBin& rate = assumed_sends_per_s_[at];
    if (trust == 0) {
      const bool has_stopped = engine_.layout().slice.flows[replayer.flow].traffic.stop <= start_;
      rate = has_stopped ? SendBin{} : sum_of(published) * (1 / outside.length_s());
    }
    std::vector<SendBin> bins(published.begin(), published.end());
    bins.resize(trust == 0 ? 1 : std::max<std::size_t>(1, bins.size()));
    const SendBin level = rate * ((1 - trust) * length_s / static_cast<float>(bins.size()));
    for (SendBin& bin : bins) {
      bin = bin * trust + level;
    }
    rate = sum_of(bins) * (1 / length_s);
    engine_.sources().replay(HostPort(engine_.network()), at, std::move(bins), start_,
                             attempt_.end);
  }
}

Residual Trial::review(const Outside& outside) {
  misses_ = find_misses(engine_.network(), assumed_effects_, outside, attempt_.end - start_,
                        attempt_.precision);
  misses_.residual += review_area(engine_, outside, attempt_.end - start_, attempt_.precision);
  return misses_.residual;
}

std::vector<Tally> Trial::accept(Engine& rollback_point) {
  if (foreign_ != nullptr) {
    foreign_->accept(attempt_.end == engine_.layout().slice.duration);
  }
  correct(tallies_, misses_, engine_.layout());
  engine_.network().stand_ins().queue_meter.clear();
  engine_.network().stand_ins().send_meter.clear();
  std::swap(engine_, rollback_point);
  return std::exchange(tallies_, {});
}

}  // namespace fedsim
