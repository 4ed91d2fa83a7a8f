#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "coordinator/partition/graph/work_graph.hpp"
#include "domain_sim/messages/messages.hpp"

namespace fedsim {

struct HostOffer {
  std::string name;
  unsigned slots = 1;  // The most workers that it takes.
  double speed = 1;    // Of one slot, against those of other hosts.
  unsigned cores = 0;  // 0 if it is not known.
};

/// Where each domain runs. No worker is without a domain.
struct Placement {
  struct Site {
    std::size_t offer = 0;  // A position in the offers.
    HostOffer host;
    WorkerRange workers;
  };

  std::vector<Site> sites;  // The hosts in use, in the order of their workers.
  std::vector<std::uint32_t> worker_of_domain;

  [[nodiscard]] std::uint32_t worker_count() const {
    return sites.back().workers.first + sites.back().workers.count;
  }
  [[nodiscard]] const Site& site_of(std::uint32_t worker) const;
};

/// Fills the fastest hosts first, with at most `most_workers` workers. With a graph of the domains,
/// each worker's work suits its speed, and little traffic crosses between hosts or workers.
[[nodiscard]] Placement place_domains(std::size_t domains, const WorkGraph* graph,
                                      std::span<const HostOffer> offers, std::size_t most_workers);

}  // namespace fedsim
