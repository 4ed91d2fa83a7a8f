#pragma once

#include <algorithm>
#include <cstdint>

#include "common/random/random_stream.hpp"
#include "domain_sim/kernel/events/event.hpp"
#include "scenarios/model/flow_spec.hpp"

namespace fedsim {

/// A seeded, exponential span of at least a picosecond.
[[nodiscard, gnu::always_inline]] inline Time draw_gap(RandomStream& draws, Time mean) {
  const double picoseconds = draws.exponential(static_cast<double>(mean.count()));
  return round_picoseconds(std::clamp(picoseconds, 1.0, static_cast<double>(kMaxTime.count())));
}

/// The send times of a UDP flow. They depend on its stream alone, so every domain finds the same.
class alignas(64) UdpSource {
 public:
  /// The part that moves between domains.
  struct Clock {
    Time next{};  // kNever once the flow has stopped.
    Time on_until = kNever;
    RandomStream draws;

    void serialize(auto& archive) { archive(next, on_until, draws); }
  };

  UdpSource(const Traffic& traffic, RandomStream draws, std::uint32_t flow_index,
            std::uint32_t step, bool pulled);

  /// Returns the packet that is due, and moves on to the next.
  [[gnu::always_inline]] Event emit() {
    const Event packet{.time = clock.next,
                       .data = static_cast<std::uint64_t>(clock.next.count()),
                       .place = first_step,
                       .bytes = bytes_};
    clock.next += arrivals_ == Arrivals::kPoisson ? draw_gap(clock.draws, interval_) : interval_;
    if (clock.next >= std::min(clock.on_until, stop_)) [[unlikely]] {
      skip_silence();
    }
    return packet;
  }

  Clock clock;
  std::uint32_t flow;
  std::uint32_t first_step;
  bool is_pulled;

 private:
  void skip_silence();

  Arrivals arrivals_;
  std::uint16_t bytes_;
  Time interval_;
  Time stop_;
  const FlowProfile* profile_;
};

}  // namespace fedsim
