#pragma once

#include <cstdint>
#include <vector>

#include "domain_sim/kernel/layout/layout.hpp"
#include "domain_sim/kernel/links/links.hpp"
#include "proxy/stand_ins/proxy_link.hpp"
#include "proxy/summary/binned_meter.hpp"

namespace fedsim {

/// The proxy links of a federated slice, and the meters that its summaries are made from. It is
/// empty in an exact slice.
class StandIns {
 public:
  /// The layout must outlive it.
  StandIns(const Layout& layout, std::size_t steps);

  [[nodiscard]] bool has_meters() const { return !step_meters_.empty(); }
  [[nodiscard]] ProxyLink& proxy(std::size_t stretch) { return proxies_[stretch]; }
  [[nodiscard]] const ProxyLink& proxy(std::size_t stretch) const { return proxies_[stretch]; }
  [[nodiscard]] Time fixed_delay(std::size_t stretch) const { return fixed_delays_[stretch]; }
  /// Gives a stretch's proxy its guess; see ProxyLink::assume.
  void assume(std::size_t stretch, QueueEffect level, EffectCurve curve = {}, float trust = 0);

  [[gnu::always_inline]] void count_passage(std::uint32_t step, Time wait = {}) {
    ++step_meters_[step].packets;
    step_meters_[step].wait_ps += static_cast<double>(wait.count());
  }
  /// These two do nothing without meters. A queue may judge a packet long after it has come.
  void count_arrival(std::uint32_t step);
  void count_verdict(const Event& packet, Verdict verdict, Time wait);
  void count_send(std::uint32_t flow, Direction direction, Time now, std::uint16_t bytes);

  /// What a step has done since the meters were reset.
  [[nodiscard]] QueueTotals totals_of(std::uint32_t step) const {
    const StepMeter& meter = step_meters_[step];
    return {meter.packets, meter.drops, 0, meter.wait_ps * 1e-12};
  }
  void reset_step_meters() { step_meters_.assign(step_meters_.size(), {}); }
  /// Counts what another simulator has done at a step.
  void add_totals(std::uint32_t step, const QueueTotals& totals);

  /// Without the meters and the guesses, which each attempt sets afresh.
  void serialize(auto& archive) {
    for (ProxyLink& each : proxies_) {
      archive(each);
    }
  }

  BinnedMeter<QueueTotals> queue_meter;
  BinnedMeter<SendBin> send_meter;

 private:
  struct StepMeter {
    double wait_ps = 0;
    std::uint32_t packets = 0;
    std::uint32_t drops = 0;
  };

  const Layout* layout_;
  std::vector<ProxyLink> proxies_;
  /// By stretch. These lie close together, so they stay in the cache where the proxies would not.
  std::vector<Time> fixed_delays_;
  std::vector<StepMeter> step_meters_;
};

}  // namespace fedsim
