#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "domain_sim/engine/parcel.hpp"
#include "domain_sim/kernel/network.hpp"
#include "domain_sim/models/radio/radio_box.hpp"
#include "domain_sim/models/routing/control_plane.hpp"
#include "domain_sim/models/traffic/sources.hpp"
#include "domain_sim/models/traffic/tcp_hosts.hpp"

namespace fedsim {

/// Simulates one slice, in any mode: it hands each event to the kernel or to a model. It is a plain
/// value: a copy is a rollback point.
///
/// A span of time goes: `set_horizon`, `run` until it reaches the horizon, `drain`.
class Engine {
 public:
  /// Starts at `now`, with as much of the parcels as belongs in the slice. After time zero they
  /// must hold every source and end point that runs here. A slice whose routes change starts at
  /// zero, and its state cannot move. `radios` are those of the engine that it replaces.
  explicit Engine(Slice slice, Time now = {}, std::span<const Parcel> parcels = {},
                  RadioBox radios = {});

  void set_horizon(Time horizon) { network_.set_horizon(horizon); }
  /// Handles the events before `limit`, which is not past the horizon. Returns false if it stopped
  /// early, after about `most_events`.
  bool run(Time limit, std::uint64_t most_events);
  /// The same, but it asks `goes_on` many times a second, and stops once that is false.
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
  void attach(LiveEnds& live, FlowId first) { tcp_.attach(live, first); }

  [[nodiscard]] const Layout& layout() const { return network_.layout(); }
  [[nodiscard]] Network& network() { return network_; }
  [[nodiscard]] const Network& network() const { return network_; }
  [[nodiscard]] Sources& sources() { return sources_; }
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
    archive(network_, sources_, tcp_, control_, radios_, drained_until_, clock_, events_,
            flow_events_, settling_debt_, next_settling_);
  }

 private:
  void import_state(std::span<const Parcel> parcels);
  void join_radios(std::span<const Parcel> parcels);
  void drain_radios(Tally& tally);
  bool run_events(Time limit, std::uint64_t most_events);
  bool run_with_routes(Time limit, std::uint64_t most_events);
  bool run_with_radios(Time limit, std::uint64_t most_events);
  void preview(std::span<const Event> events);
  void handle(const Event& event);
  void handle_packet(const Event& event);
  void handle_other(const Event& event);

  Network network_;
  Sources sources_;
  TcpHosts tcp_;
  ControlPlane control_;
  RadioBox radios_;
  Time drained_until_;
  Time clock_;
  std::uint64_t events_ = 0;
  // The events of flows pay for settling compiled paths. These count them, and affect only speed.
  std::uint64_t flow_events_ = 0;
  std::uint64_t settling_debt_ = 0;
  std::uint64_t next_settling_ = 1;
};

/// Keeps what the domain is the authority for: its own arcs, and the flows whose home it is.
[[nodiscard]] Findings findings_of(Tally tally, const Layout& layout);

}  // namespace fedsim
