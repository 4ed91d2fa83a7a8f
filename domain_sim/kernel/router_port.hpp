#pragma once

#include <cstdint>
#include <optional>

#include "domain_sim/kernel/network.hpp"

namespace fedsim {

/// What routers may do with a network. Nodes and arcs are positions in the slice.
class RouterPort {
 public:
  explicit RouterPort(Network& network) : network_(&network) {}

  [[nodiscard]] const Layout& layout() const { return network_->layout(); }
  void set_timer(const Event& timer) const;
  /// Keeps the packets of flows from running ahead of a time at which a router may act.
  void expect_action(Time time) const;
  void set_route(const ForwardingChange& change) const;

  /// Sends a session's packet on an arc, or if there is none by the node's table.
  void send(std::uint32_t node, ArcId arc, SessionPacket packet) const;
  /// Takes a packet that has come to a node. Unless it is for that node, it travels on.
  [[nodiscard]] std::optional<SessionPacket> receive(std::uint32_t node, const Event& packet) const;
  /// For a packet or an alert that has crossed its arc.
  void pass_on(Event signal) const;

  /// Tells the routers at both ends of an arc, once, that it may lose packets.
  void alert(std::uint32_t arc, Time now) const;
  [[nodiscard]] bool is_alerted(std::uint32_t arc) const {
    return network_->sessions_.is_alerted[arc];
  }

  /// Lets packets on an arc meet traffic that is simulated elsewhere.
  void assume_traffic(ArcId arc, QueueEffect effect) const;
  void assume_no_traffic() const;
  /// Returns false if that traffic costs the packet its life.
  [[nodiscard]] bool pass_background(std::uint32_t link, Event& packet) const;

 private:
  void route(std::uint32_t node, Event packet) const;

  Network* network_;
};

}  // namespace fedsim
