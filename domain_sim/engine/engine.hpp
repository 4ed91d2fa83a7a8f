#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "domain_sim/engine/parcel.hpp"
#include "domain_sim/engine/regions.hpp"
#include "domain_sim/kernel/network.hpp"
#include "domain_sim/models/radio/radio_box.hpp"
#include "domain_sim/models/routing/control_plane.hpp"
#include "domain_sim/models/traffic/tcp_hosts.hpp"
#include "domain_sim/models/traffic/udp_source.hpp"
#include "proxy/stand_ins/proxy_source.hpp"

namespace fedsim {

/// Simulates one slice, in any mode. It is a plain value: a copy is a rollback point.
///
/// A span of time goes: `set_horizon`, `run` until it reaches the horizon, `drain`.
class Engine {
 public:
  /// A proxy source, and the end of a flow for which it stands.
  struct Replayer {
    ProxySource source;
    std::uint32_t flow = 0;
    Direction direction = Direction::kForward;
    bool uses_ecn = false;

    [[nodiscard]] Event next_packet(const Layout& layout) const;
  };

  /// Starts at `now`, with as much of the parcels as belongs in the slice. After time zero they
  /// must hold every source and end point that runs here. A slice whose packets follow tables
  /// starts at zero, and its state cannot move. `radios` are those of the engine that it replaces.
  explicit Engine(Slice slice, Time now = {}, std::span<const Parcel> parcels = {},
                  RadioBox radios = {});

  void set_horizon(Time horizon) { network_.set_horizon(horizon); }
  /// Handles the events before `limit`, which is not past the horizon. Returns false if it stopped
  /// early, after `most_events`.
  bool run(Time limit, std::uint64_t most_events) {
    return radios_ ? run_with_radios(limit, most_events) : run_wires(limit, most_events);
  }
  /// The same, but it asks `goes_on` many times a second, and stops soon after that has become
  /// false. It is quicker on a large slice, whose regions take turns.
  bool run_while(Time limit, const std::function<bool()>& goes_on);
  /// Instead of those three: passes on all that the sources send until then, and moves the clock.
  void hand_over(Time until, const std::function<void(const Event&)>& send);
  [[nodiscard]] Tally drain();
  /// The transfers that have ended, ahead of the next `drain`.
  [[nodiscard]] std::vector<TransferRecord> take_transfers() { return tcp_.take_records(); }

  /// The state after the last `drain`, of the flows and arcs that are listed in order.
  [[nodiscard]] Parcel export_state(std::span<const FlowId> flows,
                                    std::span<const ArcId> arcs) const;
  [[nodiscard]] Parcel export_state() const;
  /// For the `radio` of a parcel.
  [[nodiscard]] std::string export_radios(std::span<const FlowId> flows,
                                          std::span<const RadioIndex> radios) const;

  /// For a copy of `fresh` that was loaded with the drained state of a warm-up: plans anew all that
  /// the two slices may differ in.
  void plan_future(const Slice& warm_up, const Engine& fresh);

  /// Leaves the flows from `first` on to live programs. The engine is then no plain value any more.
  void attach(LiveEnds& live, FlowId first) {
    tcp_.attach(live, first);
    regions_.reset();
  }

  /// Has a proxy source replay its bins between two times.
  void replay(std::size_t replayer, std::vector<SendBin> bins, Time start, Time end);

  [[nodiscard]] const Layout& layout() const { return network_.layout(); }
  [[nodiscard]] Network& network() { return network_; }
  [[nodiscard]] const Network& network() const { return network_; }
  [[nodiscard]] const std::vector<Replayer>& replayers() const { return replayers_; }
  [[nodiscard]] RadioBox& radios() { return radios_; }
  [[nodiscard]] const RadioBox& radios() const { return radios_; }
  /// The time of the next event.
  [[nodiscard]] Time next_time() const;
  /// The time of the last event.
  [[nodiscard]] Time clock() const { return clock_; }
  /// How many it has handled.
  [[nodiscard]] std::uint64_t events() const { return events_; }

  /// All but the slice; see saved_state.hpp.
  void serialize(auto& archive) {
    archive(network_, tcp_, control_, radios_, drained_until_, clock_, events_);
    for (UdpSource& source : udp_sources_) {
      archive(source.clock);
    }
    for (Replayer& replayer : replayers_) {
      archive(replayer.source);
    }
  }

 private:
  void add_sources();
  void import_state(std::span<const Parcel> parcels);
  void join_radios(std::span<const Parcel> parcels);
  void drain_radios(Tally& tally);
  bool run_wires(Time limit, std::uint64_t most_events);
  bool run_regions(Time limit, const std::function<bool()>& goes_on);
  bool run_with_radios(Time limit, std::uint64_t most_events);
  void prefetch(const Event& event) const;
  void handle_other(const Event& event);
  void arrive(Event packet);
  Event emit(UdpSource& source);
  void pull(std::uint32_t source);
  void plan_send(std::uint32_t source);
  void plan_replay(std::size_t replayer);
  [[nodiscard]] std::uint32_t udp_source_of(std::uint32_t flow) const;

  Network network_;
  TcpHosts tcp_;
  ControlPlane control_;
  RadioBox radios_;
  std::vector<UdpSource> udp_sources_;         // In the order of their flows.
  std::vector<std::uint32_t> source_of_step_;  // Empty without proxies.
  std::vector<Replayer> replayers_;
  Time drained_until_;
  Time clock_;
  std::uint64_t events_ = 0;

  // These affect only speed.
  std::shared_ptr<const Regions> regions_;
  Time window_ = 100ms;
  std::uint64_t next_try_ = 0;  // Until so many events, regions are not worth their cost.
};

}  // namespace fedsim
