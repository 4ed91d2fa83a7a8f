#pragma once

#include <algorithm>
#include <optional>

#include "proxy/protocol/messages.hpp"
#include "proxy/stand_ins/stratified_sampler.hpp"

namespace fedsim::ns3_domain {

/// Does to a route's packets what remote links would.
class StandIn {
 public:
  struct Passage {
    Time exit{};
    bool is_marked = false;
  };

  explicit StandIn(RandomStream draws) : draws_(draws), drops_(draws_), marks_(draws_) {}

  void assume(protocol::Effect effect) { effect_ = std::move(effect); }

  /// `position` is the packet's arrival, in bins. Nothing if it is dropped.
  std::optional<Passage> pass(const protocol::Stage& stage, Time arrival, double position,
                              double bytes) {
    if (drops_.draw(static_cast<float>(in_bin(effect_.drop, position)), draws_)) {
      return std::nullopt;
    }
    const Time waited =
        arrival + stage.delay + from_seconds(bytes * stage.seconds_per_byte + wait_s(position));
    const Time ahead = effect_.is_congested ? std::min(last_exit_, waited) : last_exit_;
    last_exit_ =
        std::max({waited, ahead + from_seconds(bytes * stage.spacing_per_byte), last_exit_});
    return Passage{last_exit_,
                   marks_.draw(static_cast<float>(in_bin(effect_.mark, position)), draws_)};
  }

 private:
  static double in_bin(const std::vector<double>& bins, double position) {
    const auto bin = static_cast<std::size_t>(std::max(0.0, position));
    return bins.empty() ? 0 : bins[std::min(bin, bins.size() - 1)];
  }

  /// Runs straight between the bins' centres, since a step in delay would bunch packets.
  [[nodiscard]] double wait_s(double position) const {
    const double before = in_bin(effect_.wait_s, position - 0.5);
    const double share = position + 0.5 - std::floor(position + 0.5);
    return before + share * (in_bin(effect_.wait_s, position + 0.5) - before);
  }

  protocol::Effect effect_;
  Time last_exit_{};
  RandomStream draws_;
  StratifiedSampler drops_;
  StratifiedSampler marks_;
};

}  // namespace fedsim::ns3_domain
