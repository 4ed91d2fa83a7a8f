#include "proxy/stand_ins/proxy_link.hpp"

namespace fedsim {

QueueEffect EffectCurve::at(Time time) const {
  const double last = static_cast<double>(bins.size()) - 1;
  const double position = std::clamp(to_seconds(time - start) / bin_s - 0.5, 0.0, last);
  const auto before = static_cast<std::size_t>(position);
  QueueEffect effect = blend(bins[before], bins[std::min(before + 1, bins.size() - 1)],
                             static_cast<float>(position - static_cast<double>(before)));
  // Losses and marks stay in their own bin, so that their counts match.
  const QueueEffect& nearest = bins[static_cast<std::size_t>(std::min(position + 0.5, last))];
  effect.loss = nearest.loss;
  effect.mark = nearest.mark;
  return effect;
}

ProxyLink::ProxyLink(bool is_congested, RandomStream draws)
    : is_congested_(is_congested), draws_(draws), losses_(draws_), marks_(draws_) {}

void ProxyLink::extend(const LinkProperties& link, bool can_fail) {
  const double per_byte = link.rate.picoseconds_per_byte();
  fixed_delay_ =
      std::min(fixed_delay_ + link.delay + round_picoseconds(link.framing * per_byte), kMaxTime);
  picoseconds_per_byte_ =
      std::min(picoseconds_per_byte_ + per_byte, 4 * kMinRate.picoseconds_per_byte());
  is_lossy_ = is_lossy_ || link.loss > 0 || can_fail;
  slowest_picoseconds_per_byte_ = std::max(slowest_picoseconds_per_byte_, per_byte);
}

void ProxyLink::assume(QueueEffect level, EffectCurve curve, float trust) {
  level_ = level;
  level_wait_ = from_seconds(level.wait_s);
  curve_ = curve;
  trust_ = curve.bins.empty() ? 0 : trust;
}

ProxyLink::Passage ProxyLink::pass_congested(Time arrival, std::uint16_t bytes) {
  const QueueEffect effect = effect_at(arrival);
  if (losses_.draw(effect.loss, draws_)) {
    return {.is_dropped = true};
  }
  const Time unhindered = std::min(arrival + transit(bytes), kMaxTime);
  const Time waited = unhindered + round_picoseconds(1e12 * std::max(0.0F, effect.wait_s));
  // The wait already holds the flow's own queue, so spacing adds one packet's time at most.
  const Time spaced = std::min(last_exit_, waited) + spacing(bytes);
  last_exit_ = std::max({waited, spaced, last_exit_ + Time{1}});
  return {last_exit_, last_exit_ - unhindered, false, marks_.draw(effect.mark, draws_)};
}

}  // namespace fedsim
