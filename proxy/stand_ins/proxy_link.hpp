#pragma once

#include <algorithm>
#include <cstdint>
#include <span>

#include "proxy/stand_ins/stratified_sampler.hpp"
#include "proxy/summary/summary.hpp"
#include "scenarios/model/link_spec.hpp"

namespace fedsim {

/// An effect that varies over an interval.
struct EffectCurve {
  Time start{};
  float bin_s = 0;
  std::span<const QueueEffect> bins;

  /// Runs straight between the bins' centres, since a step in delay would bunch packets.
  [[nodiscard]] QueueEffect at(Time time) const;
};

/// Stands in, for one flow, for calm remote links in a row or for one congested remote link.
/// It keeps packets in order, or TCP would retransmit for no reason.
class alignas(64) ProxyLink {
 public:
  struct Passage {
    Time exit{};
    Time wait{};
    bool is_dropped = false;
    bool is_marked = false;
  };

  ProxyLink() = default;
  ProxyLink(bool is_congested, RandomStream draws);

  /// Adds a link to the stretch.
  void extend(const LinkProperties& link, bool can_fail = false);

  /// From now on, packets meet `trust` of the curve and the rest of `level`. The curve's bins must
  /// outlive their use.
  void assume(QueueEffect level, EffectCurve curve = {}, float trust = 0);

  Passage pass(Time arrival, std::uint16_t bytes) {
    return is_congested_ ? pass_congested(arrival, bytes) : pass_calm(arrival, bytes);
  }

  /// The same, if the stretch is known to be calm.
  Passage pass_calm(Time arrival, std::uint16_t bytes) {
    const Time unhindered = std::min(arrival + transit(bytes), kMaxTime);
    last_exit_ = std::min(std::max(unhindered + level_wait_, last_exit_ + spacing(bytes)), kNever);
    return {last_exit_, last_exit_ - unhindered};
  }

  /// What a packet that arrives at this time meets.
  [[nodiscard]] QueueEffect effect_at(Time arrival) const {
    if (!is_congested_) {
      return {level_.wait_s};
    }
    return trust_ > 0 ? blend(level_, curve_.at(arrival), trust_) : level_;
  }
  [[nodiscard]] bool is_congested() const { return is_congested_; }
  /// Whether a link loses packets at random, or can fail. That is left to the caller.
  [[nodiscard]] bool is_lossy() const { return is_lossy_; }
  [[nodiscard]] bool only_delays() const { return !is_congested_ && !is_lossy_; }

  /// No later packet leaves before this time.
  void keep_behind(Time exit) { last_exit_ = std::max(last_exit_, exit); }

  /// The time to cross the stretch when its queues are empty.
  [[nodiscard]] Time transit(double bytes) const {
    return fixed_delay_ + round_picoseconds(bytes * picoseconds_per_byte_);
  }

  /// Without the curve, which holds for one attempt only.
  void serialize(auto& archive) {
    archive(last_exit_, fixed_delay_, level_wait_, picoseconds_per_byte_,
            slowest_picoseconds_per_byte_, is_congested_, is_lossy_, draws_, losses_, marks_);
    archive.flat(level_);
  }

 private:
  [[nodiscard]] Time spacing(std::uint16_t bytes) const {
    return round_picoseconds(bytes * slowest_picoseconds_per_byte_);
  }

  Passage pass_congested(Time arrival, std::uint16_t bytes);

  Time last_exit_{};
  Time fixed_delay_{};
  Time level_wait_{};
  double picoseconds_per_byte_ = 0;
  double slowest_picoseconds_per_byte_ = 0;
  bool is_congested_ = false;
  bool is_lossy_ = false;

  QueueEffect level_;
  float trust_ = 0;
  EffectCurve curve_;
  RandomStream draws_;
  StratifiedSampler losses_;
  StratifiedSampler marks_;
};

}  // namespace fedsim
