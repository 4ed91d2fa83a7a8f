#pragma once

#include <map>
#include <utility>
#include <vector>

#include "coordinator/runtime/launch/worker_pool.hpp"

namespace fedsim {

/// Sorts the batches in a round's replies by the domain that they are for.
[[nodiscard]] inline std::vector<std::vector<Batch>> sort_batches(std::vector<DomainReply>& replies,
                                                                  std::size_t domains) {
  std::vector<std::vector<Batch>> by_domain(domains);
  for (DomainReply& reply : replies) {
    for (Batch& batch : reply.batches) {
      by_domain.at(index(batch.to)).push_back(std::move(batch));
    }
  }
  return by_domain;
}

/// The state that must change hands before domains take new slices. Ids come in rising order.
class Shipments {
 public:
  void add(DomainId from, DomainId to, FlowId flow) { add_once(ship(from, to).flows, flow); }
  void add(DomainId from, DomainId to, ArcId arc) { add_once(ship(from, to).arcs, arc); }
  void add_radio(DomainId from, DomainId to, RadioIndex radio) {
    add_once(ship(from, to).radios, radio);
  }

  void order(WorkerPool& workers) {
    for (auto& [route, order] : ships_) {
      workers.order(route.first, std::move(order));
    }
  }

 private:
  Ship& ship(DomainId from, DomainId to) {
    return ships_.try_emplace({from, to}, Ship{to}).first->second;
  }
  template <class Id>
  static void add_once(std::vector<Id>& ids, Id id) {
    if (ids.empty() || ids.back() != id) {
      ids.push_back(id);
    }
  }

  std::map<std::pair<DomainId, DomainId>, Ship> ships_;
};

}  // namespace fedsim
