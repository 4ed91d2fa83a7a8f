#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "domain_sim/messages/post_office.hpp"

namespace fedsim {

/// Takes batches straight to the workers that need them. The coordinator gets a ticket for each: a
/// Batch with a serial number in the place of its bytes. A ticket can be redeemed once.
///
/// Two kinds of batch go through the coordinator whole: one that is addressed to no domain of the
/// run, and one that the coordinator has filled itself.
class BatchCourier {
 public:
  explicit BatchCourier(PostOffice& post) : post_(post) {}

  /// Sends the replies' batches on their way, and leaves tickets.
  void dispatch(std::vector<DomainReply>& replies);
  /// Replaces the order's tickets with their batches, and waits for those that are not here yet.
  void redeem(Order& order);

 private:
  void redeem_all(std::vector<Batch>& batches);
  void store(BatchBundle bundle);

  PostOffice& post_;
  std::uint64_t next_serial_ = 0;
  std::map<std::uint32_t, std::uint64_t> serials_seen_;  // By worker: one past the highest.
  std::map<std::pair<DomainId, std::uint64_t>, std::string> arrived_;  // By sender and serial.
};

}  // namespace fedsim
