#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "scenarios/model/scenario.hpp"

namespace fedsim {

/// Times and packet counts of TCP transfers on a path that is not full.
class TransferForecast {
 public:
  struct Packets {
    double forward = 0;
    double back = 0;
  };

  TransferForecast(const Scenario& scenario, FlowId flow, std::span<const ArcId> round_trip);

  [[nodiscard]] double round_trip_s() const { return round_trip_s_; }
  /// From opening a connection until these bytes have arrived.
  [[nodiscard]] Time time_for(std::uint64_t bytes) const;
  /// The packets of the very transfers that the flow will draw under the scenario's seed. Sizes
  /// are heavy-tailed, so a few transfers are far from their mean. Empty if there are many.
  [[nodiscard]] std::optional<Packets> drawn_packets() const;

 private:
  const Scenario& scenario_;
  FlowId flow_;
  const TcpSpec& tcp_;
  double round_trip_s_ = 0;
  BitRate slowest_ = kMaxRate;
};

}  // namespace fedsim
