#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "domain_sim/kernel/host_port.hpp"
#include "domain_sim/models/traffic/connection_table.hpp"
#include "domain_sim/models/traffic/live_ends.hpp"
#include "domain_sim/models/traffic/transfer_schedule.hpp"

namespace fedsim {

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
  void start(HostPort port, Time now);

  /// Leaves the flows from `first` on to live programs.
  void attach(LiveEnds& live, FlowId first);

  /// Fits the schedules of a warm-up, in which no flow stops after `now`, to its own slice.
  void plan_future(Time now);

  void on_open(HostPort port, const Event& timer);
  void on_stop(HostPort port, const Event& timer);
  void on_timeout(HostPort port, const Event& timer);
  /// `end` is the step that it has come to.
  void on_segment(HostPort port, Step end, const Event& packet);

  [[nodiscard]] bool empty() const { return flows_.empty(); }
  /// Notes the segments among events that will come soon, so that each can fetch what later ones
  /// need. It affects only speed.
  void preview(HostPort port, std::span<const Event> events);

  /// The transfers that have ended since the last call.
  [[nodiscard]] std::vector<TransferRecord> take_records() { return std::exchange(records_, {}); }
  /// A record, as unfinished, of each transfer whose client is still open.
  [[nodiscard]] std::vector<TransferRecord> open_transfers() const;

  /// The flows come in order.
  [[nodiscard]] std::vector<TcpFlowState> export_flows(std::span<const std::uint32_t> flows) const;
  /// Takes the sides that run here. It comes before `start`.
  void import_flow(std::uint32_t flow, const TcpFlowState& state);

  /// Loads only into hosts that were made from the same layout.
  void serialize(auto& archive) {
    for (TransferSchedule& schedule : schedules_) {
      archive(schedule);
    }
    archive(connections_, records_);
  }

 private:
  struct alignas(32) Flow {
    const TcpSpec* spec = nullptr;  // Null unless TCP runs here.
    const CongestionControl* control = nullptr;
    FlowId id{};
    std::array<std::uint32_t, 2> first_steps{};  // By side.
  };

  /// A segment that is about to arrive.
  struct Arrival {
    Time time{};
    std::uint64_t data = 0;
    std::uint32_t end = 0;  // The target of its step.
  };

  /// A side of a flow, at the present moment.
  struct Site {
    HostPort port;
    std::uint32_t flow;
    Direction side;
    Time now;
  };

  [[nodiscard]] bool hosts(std::uint32_t flow, Direction side) const;
  [[nodiscard]] std::uint32_t hash_of(std::uint32_t flow, Direction side,
                                      std::uint64_t number) const {
    return ConnectionTable::hash_of(flows_[flow].id, side, number);
  }
  [[nodiscard]] Connection* find(const Site& site, std::uint64_t number);
  Connection& add(std::uint32_t flow, Direction side, Connection connection);
  Connection* accept(const Site& site, const Segment& segment);
  void read(const Site& site, Connection& connection, std::uint64_t new_bytes);
  void fetch_first(HostPort port, const Arrival& arrival);
  void fetch_second(HostPort port, const Arrival& arrival);
  void fetch_ahead(HostPort port, Time now);
  void finish_reading(const Site& site, Connection& connection);
  void flush(const Site& site, Connection& connection);
  static void set_alarm(const Site& site, Connection& connection);
  void plan_next_transfer(const Site& site) const;
  void record(std::uint32_t flow, const Connection& connection, Time end,
              std::vector<TransferRecord>& records) const;
  [[nodiscard]] TcpContext context(const Site& site);

  const Layout* layout_;
  std::vector<Flow> flows_;  // Empty if the slice has no TCP.
  std::vector<TransferSchedule> schedules_;
  ConnectionTable connections_;
  std::vector<TransferRecord> records_;
  std::vector<Arrival> arrivals_;
  std::size_t next_arrival_ = 0;
  std::size_t arrival_count_ = 0;
  LiveEnds* live_ = nullptr;
  std::uint32_t first_live_flow_ = kNoIndex;
};

}  // namespace fedsim
