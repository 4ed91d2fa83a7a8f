#pragma once

#include <vector>

#include "coordinator/partition/load/network_load.hpp"
#include "scenarios/model/scenario.hpp"
#include "scenarios/routing/predicted_load.hpp"
#include "scenarios/routing/routes.hpp"

namespace fedsim {

/// The load that the scenario's flows and routes lead one to expect.
class LoadForecast {
 public:
  LoadForecast(const Scenario& scenario, const Routes& routes);

  [[nodiscard]] NetworkLoad load() const;
  /// The packets on each arc from one time to another.
  [[nodiscard]] std::vector<ByPeriod> packets_between(Time from, Time until) const;
  /// As in NetworkLoad.
  [[nodiscard]] std::vector<double> end_point_shares() const;
  /// The packets that each flow sends both ways.
  [[nodiscard]] std::vector<double> flow_packets() const;
  /// By link: the packets of flows that meet a full link somewhere on their way.
  [[nodiscard]] std::vector<double> congested_link_packets() const;
  /// By arc: the packets that it takes before a count says as much about its rate as the forecast.
  [[nodiscard]] std::vector<double> packets_to_settle() const;

 private:
  /// A flow as steady streams of packets.
  struct Stream {
    Time start{};
    Time end{};
    double forward = 0;  // Packets a second.
    double back = 0;
    double settle_s = 0;
    bool congested = false;

    [[nodiscard]] double seconds_on() const { return to_seconds(end - start); }
  };

  [[nodiscard]] Stream stream_of(FlowId flow, const PredictedLoad& predicted) const;
  /// Calls `visit` with each arc of the flow's paths, and the flow's packet rate there.
  void for_each_hop(std::size_t flow, const auto& visit) const;

  const Scenario& scenario_;
  const Routes& routes_;
  std::vector<Stream> streams_;
};

}  // namespace fedsim
