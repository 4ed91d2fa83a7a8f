#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "domain_sim/kernel/host_port.hpp"
#include "domain_sim/models/traffic/udp_source.hpp"
#include "proxy/stand_ins/proxy_source.hpp"

namespace fedsim {

/// The sources of a slice that need no answer: those of UDP, and proxy sources.
class Sources {
 public:
  /// A proxy source, and the end of a flow for which it stands.
  struct Replayer {
    ProxySource source;
    std::uint32_t flow = 0;
    Direction direction = Direction::kForward;
    bool uses_ecn = false;

    [[nodiscard]] Event next_packet(const Layout& layout) const;
  };

  explicit Sources(const Layout& layout);

  /// Schedules the next packet of each UDP source.
  void start(HostPort port) const;
  void on_send(HostPort port, const Event& timer);
  /// For a packet with kPullsNext that has arrived.
  void on_pull(HostPort port, const Event& packet) { pull(port, source_of_step_[packet.place]); }
  void on_replay(HostPort port, const Event& timer);
  /// Pulled sources lag behind the clock. They catch up with the horizon, so that state can move.
  void catch_up(HostPort port);

  [[nodiscard]] const std::vector<Replayer>& replayers() const { return replayers_; }
  /// Has a proxy source replay its bins between two times.
  void replay(HostPort port, std::size_t replayer, std::vector<SendBin> bins, Time start, Time end);
  /// Passes on all that they send until a time, in place of sending it.
  void hand_over(const Layout& layout, Time until, const std::function<void(const Event&)>& send);

  /// These return null if the flow has no UDP source here.
  [[nodiscard]] const UdpSource::Clock* clock_of(std::uint32_t flow) const;
  [[nodiscard]] UdpSource::Clock* clock_of(std::uint32_t flow);
  /// Has been loaded with the state of a warm-up; fits it to the slice that `fresh` was made from.
  void plan_future(const Slice& slice, const Slice& warm_up, const Sources& fresh, Time now);

  /// Fetches what events that will come soon need.
  void preview(HostPort port, std::span<const Event> events) const;

  void serialize(auto& archive) {
    for (UdpSource& source : udp_) {
      archive(source.clock);
    }
    for (Replayer& replayer : replayers_) {
      archive(replayer.source);
    }
  }

 private:
  void pull(HostPort port, std::uint32_t source);
  void plan_send(HostPort port, std::uint32_t source) const;
  void plan_replay(HostPort port, std::size_t replayer) const;

  std::vector<UdpSource> udp_;                 // In the order of their flows.
  std::vector<std::uint32_t> source_of_step_;  // Empty without proxies.
  std::vector<Replayer> replayers_;
};

}  // namespace fedsim
