#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <optional>
#include <vector>

#include "common/containers/pool.hpp"
#include "domain_sim/kernel/network.hpp"
#include "domain_sim/models/traffic/connection_index.hpp"
#include "domain_sim/models/traffic/live_ends.hpp"
#include "domain_sim/models/traffic/transfer_schedule.hpp"
#include "domain_sim/tcp/tcp_endpoint.hpp"

namespace fedsim {

/// One end of a transfer.
struct Connection {
  TcpEndpoint endpoint;
  Time opened_at{};
  /// The earliest timeout event that waits. A deadline that moves later costs no new event.
  Time alarm = kNever;
  std::uint64_t expected_bytes = 0;
  std::uint32_t number = 0;

  void serialize(auto& archive) { archive(endpoint, opened_at, alarm, expected_bytes, number); }
};

/// The ends of a TCP flow, as they move between domains.
struct TcpFlowState {
  std::optional<TransferSchedule> schedule;
  std::array<std::vector<Connection>, 2> connections;  // By the direction in which they send.

  void serialize(auto& archive) { archive(schedule, connections); }
};

/// The TCP end points of a domain, and the applications on them. In every transfer the client, at
/// the flow's `from`, writes its bytes and closes; the server then writes the response, if there is
/// one, and closes too. A side is named by the direction in which it sends.
class TcpHosts {
 public:
  explicit TcpHosts(const Layout& layout);

  /// Schedules what the flows wait for, from `now` on.
  void start(Network& network, Time now);

  /// Leaves the flows from `first` on to live programs.
  void attach(LiveEnds& live, FlowId first);

  /// Fits the schedules of a warm-up, in which no flow stops after `now`, to its own slice.
  void plan_future(Time now);

  void on_open(Network& network, const Event& timer);
  void on_stop(Network& network, const Event& timer);
  void on_timeout(Network& network, const Event& timer);
  void on_segment(Network& network, const Event& packet);

  /// The transfers that have ended since the last call.
  [[nodiscard]] std::vector<TransferRecord> take_records() { return std::exchange(records_, {}); }
  /// A record, as unfinished, of each transfer whose client is still open.
  [[nodiscard]] std::vector<TransferRecord> open_transfers() const;

  [[nodiscard]] TcpFlowState export_flow(std::uint32_t flow) const;
  /// Takes the sides that run here. It comes before `start`.
  void import_flow(std::uint32_t flow, const TcpFlowState& state);

  /// Loads only into hosts that were made from the same layout.
  void serialize(auto& archive) {
    for (Flow& flow : flows_) {
      archive(flow.sides, flow.schedule);
    }
    archive(connections_, records_);
  }

 private:
  struct Flow {
    const TcpSpec* spec = nullptr;  // Null unless TCP runs here.
    const CongestionControl* control = nullptr;
    std::array<ConnectionIndex, 2> sides;
    TransferSchedule schedule;
  };

  /// A side of a flow, at the present moment.
  struct Site {
    Network& network;
    std::uint32_t flow;
    Direction side;
    Time now;
  };

  [[nodiscard]] bool hosts(std::uint32_t flow, Direction side) const;
  [[nodiscard]] Connection* find(const Site& site, std::uint64_t number);
  Connection& add(std::uint32_t flow, Direction side, Connection connection);
  Connection* accept(const Site& site, const Segment& segment);
  void read(const Site& site, Connection& connection, std::uint64_t new_bytes);
  void flush(const Site& site, Connection& connection);
  static void set_alarm(const Site& site, Connection& connection);
  void plan_next_transfer(const Site& site) const;
  void record(std::uint32_t flow, const Connection& connection, Time end,
              std::vector<TransferRecord>& records) const;
  [[nodiscard]] TcpContext context(const Site& site);

  const Layout* layout_;
  std::vector<Flow> flows_;  // Empty if the slice has no TCP.
  Pool<Connection, std::deque<Connection>> connections_;
  std::vector<TransferRecord> records_;
  std::vector<Segment> output_;
  LiveEnds* live_ = nullptr;
  std::uint32_t first_live_flow_ = kNoIndex;
};

}  // namespace fedsim
