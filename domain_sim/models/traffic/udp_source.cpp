#include "domain_sim/models/traffic/udp_source.hpp"

namespace fedsim {

UdpSource::UdpSource(const Traffic& traffic, RandomStream draws, std::uint32_t flow_index,
                     std::uint32_t step, bool pulled)
    : clock{.next = traffic.start, .draws = draws},
      flow(flow_index),
      first_step(step),
      is_pulled(pulled),
      arrivals_(traffic.profile->arrivals),
      bytes_(static_cast<std::uint16_t>(traffic.bytes + kUdpHeaderBytes)),
      interval_(traffic.interval),
      stop_(traffic.stop),
      profile_(traffic.profile.get()) {
  if (arrivals_ == Arrivals::kPoisson) {
    clock.next += draw_gap(clock.draws, interval_);
  } else if (arrivals_ == Arrivals::kOnOff) {
    // Starting on or off by chance keeps many such flows from surging together.
    const double on_share =
        to_seconds(profile_->mean_on) / to_seconds(profile_->mean_on + profile_->mean_off);
    const bool is_on = clock.draws.uniform() < on_share;
    clock.on_until = clock.next + (is_on ? draw_gap(clock.draws, profile_->mean_on) : Time{});
  }
  skip_silence();
}

// The gap between packets counts on-time only, so the mean rate is exact for any lengths.
void UdpSource::skip_silence() {
  while (clock.next >= clock.on_until && clock.next < stop_) {
    const Time off = draw_gap(clock.draws, profile_->mean_off);
    clock.next += off;
    clock.on_until += off + draw_gap(clock.draws, profile_->mean_on);
  }
  if (clock.next >= stop_) {
    clock.next = kNever;
  }
}

}  // namespace fedsim
