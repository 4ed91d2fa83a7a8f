#pragma once

#include <cstdint>

#include "domain_sim/kernel/network.hpp"

namespace fedsim {

/// Keeps the chains of a network whose paths are compiled, and the fence that makes them safe.
///
/// Routers and orders change tables, and put packets on links. So the fence stands at the next time
/// at which one of them can act, and no later than the mail has been read.
class RoutePort {
 public:
  explicit RoutePort(Network& network) : network_(&network) {}

  [[nodiscard]] Time fence() const { return network_->fence_.time(); }
  /// Moves the fence as far as it may go, up to `limit`. `first_mail` is of packets yet to be let
  /// in.
  void raise_fence(Time limit, Time first_mail = kNever) const;
  /// Whether a router or an order acts at the fence.
  [[nodiscard]] bool is_control_due() const { return network_->fence_.next_control() == fence(); }
  /// Makes events of the packets that wait exactly there, to take their turn with it.
  void begin_control() const;
  void finish_control() const { network_->fence_.finish_control(); }

  [[nodiscard]] bool is_settled() const { return network_->compiler_.is_settled(); }
  [[nodiscard]] std::size_t step_count() const { return network_->compiler_.step_count(); }
  /// Gives up the chains. No packet may have run ahead of what comes next.
  void unsettle() const;
  /// Comes between two events. Returns how many steps and events it had to go through.
  std::size_t settle() const;

 private:
  Network* network_;
};

}  // namespace fedsim
