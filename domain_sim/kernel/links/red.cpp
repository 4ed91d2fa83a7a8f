#include "domain_sim/kernel/links/red.hpp"

#include "common/random/portable_math.hpp"

namespace fedsim {

Red::Advice Red::judge(const LinkProperties& link, double backlog, Time idle, std::uint16_t bytes) {
  const RedSpec& spec = link.queue.red;
  if (idle > Time{} && spec.weight < 1) {
    const double missed_packets = static_cast<double>(idle.count()) /
                                  (spec.mean_packet_bytes * link.rate.picoseconds_per_byte());
    average_ *= portable_pow(1 - spec.weight, missed_packets);
  }
  average_ += spec.weight * (backlog - average_);

  const double low = link.queue.red_min();
  const double high = link.queue.red_max();
  if (average_ <= low) {
    since_signal_ = 0;
    return Advice::kAccept;
  }
  if (average_ >= (spec.gentle ? 2 * high : high)) {
    since_signal_ = 0;
    return Advice::kDrop;
  }
  double chance = average_ < high
                      ? spec.max_probability * (average_ - low) / (high - low)
                      : spec.max_probability + (1 - spec.max_probability) * (average_ / high - 1);
  if (link.queue.in_bytes) {
    chance *= static_cast<double>(bytes) / spec.mean_packet_bytes;
  }
  // Raising the chance with every accepted packet spreads the signals evenly.
  if (draws_.uniform() * (1 - since_signal_ * chance) < chance) {
    since_signal_ = 0;
    return Advice::kSignal;
  }
  ++since_signal_;
  return Advice::kAccept;
}

}  // namespace fedsim
