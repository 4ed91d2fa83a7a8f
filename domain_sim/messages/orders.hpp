#pragma once

#include <cstdint>
#include <string>
#include <variant>
#include <vector>

#include "domain_sim/addons/foreign/foreign_setup.hpp"
#include "domain_sim/kernel/counts/tally.hpp"
#include "domain_sim/slice/routed_part.hpp"
#include "domain_sim/slice/slice.hpp"
#include "proxy/summary/residual.hpp"
#include "proxy/summary/summary.hpp"

namespace fedsim {

/// A summary or a parcel from one domain to another. The coordinator forwards it unread.
struct Batch {
  DomainId from{};
  DomainId to{};
  std::string bytes;

  void serialize(auto& archive) { archive(from, to, bytes); }
};

/// Takes a first or a new slice, at the last accepted time. The domain keeps the state that it
/// has; in the federated mode, the parcels replace it.
struct Adopt {
  Slice slice;
  std::vector<Batch> parcels;

  void serialize(auto& archive) { archive(slice, parcels); }
};

/// Sends another domain a parcel with the accepted state of some flows and arcs.
struct Ship {
  DomainId to{};
  std::vector<FlowId> flows;  // All in order.
  std::vector<ArcId> arcs;
  std::vector<RadioIndex> radios;

  void serialize(auto& archive) { archive(to, flows, arcs, radios); }
};

/// Simulates from the last accepted time, and publishes summaries.
struct Attempt {
  Time end{};
  std::uint32_t iteration = 1;
  double precision = 0;
  Time series{};

  void serialize(auto& archive) { archive(end, iteration, precision, series); }
};

/// Compares what the last attempt assumed with the latest summaries.
struct Review {
  std::vector<Batch> summaries;

  void serialize(auto& archive) { archive(summaries); }
};

/// Makes the last attempt final.
struct Accept {
  void serialize(auto& /*archive*/) {}
};

/// Hands in the results so far.
struct Report {
  void serialize(auto& /*archive*/) {}
};

/// In the federated mode, takes a slice for the routers. They run apart from the flows.
struct AdoptRouters {
  Slice slice;

  void serialize(auto& archive) { archive(slice); }
};

/// Runs the routers from their last accepted time, with the packets that the neighbours have sent
/// so far. Sends a neighbour its packets whenever they differ from the last time.
struct Converse {
  Time end{};
  Time series{};
  std::vector<Batch> mail;

  void serialize(auto& archive) { archive(end, series, mail); }
};

/// Ends a conversation, for good or as if it had not been, and hands in the routers' results.
struct Conclude {
  bool is_agreed = false;

  void serialize(auto& archive) { archive(is_agreed); }
};

/// Hands in the domain's whole state. In the federated mode, it comes between two intervals.
struct Save {
  void serialize(auto& /*archive*/) {}
};

/// Takes what Save gave, in any worker, and goes on exactly as that domain would have.
struct Restore {
  std::string state;

  void serialize(auto& archive) { archive(state); }
};

using Order = std::variant<Adopt, Ship, Attempt, Review, Accept, Report, AdoptRouters, Converse,
                           Conclude, Save, Restore, ForeignSetup>;

struct DomainOrders {
  DomainId domain{};
  std::vector<Order> orders;

  void serialize(auto& archive) { archive(domain, orders); }
};

/// An arc whose queue matters to other domains.
struct Congestion {
  ArcId arc{};
  QueueEffect mean;
};

struct DomainReply {
  DomainId domain{};
  std::vector<Batch> batches;
  std::vector<Findings> findings;
  std::vector<Findings> router_findings;
  std::uint64_t router_events = 0;  // In a conversation.
  std::uint64_t events = 0;         // In an attempt.
  std::vector<Congestion> congestion;
  Residual residual;
  double cpu_s = 0;   // With its share of the worker's own work.
  Time reached{};     // By all domains, in an advance. It is short of the end after a pause.
  std::string state;  // After Save.

  void serialize(auto& archive) {
    archive(domain, batches, findings, router_findings, router_events, events, residual, cpu_s,
            reached, state);
    archive.flat(congestion);
  }
};

}  // namespace fedsim
