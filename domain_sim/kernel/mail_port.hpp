#pragma once

#include <span>
#include <vector>

#include "domain_sim/kernel/network.hpp"

namespace fedsim {

/// What an exact border may do with a network: bring it mail, and take its own away.
class MailPort {
 public:
  explicit MailPort(Network& network) : network_(&network) {}

  /// Takes letters, each neighbour's in order. With them it has all that arrives before `limit`.
  void receive(std::span<const Letter> letters, Time limit) const;

  [[nodiscard]] const std::vector<Gates::Neighbour>& neighbours() const {
    return network_->paths_.gates.neighbours;
  }
  /// By neighbour. They must be sealed before they leave.
  [[nodiscard]] std::span<Mail> outboxes() const { return network_->outboxes_; }
  /// Adds the headers of the segments. One loop for them all can wait for many cache misses at
  /// once.
  void seal() const;

 private:
  void receive_for_routers(const Letter& letter) const;
  void receive_for_flows(const Letter& letter) const;

  Network* network_;
};

}  // namespace fedsim
