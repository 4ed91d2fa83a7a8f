#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "domain_sim/worker/orders.hpp"

namespace fedsim {

/// Runs all of a worker's domains exactly, in windows, together with the other workers.
struct Advance {
  Time until{};
  Time lookahead{};
  std::vector<std::uint32_t> worker_of_domain;
  std::uint32_t workers = 1;
  /// The workers that this one exchanges packets with. Each of them lists this one too.
  std::vector<std::uint32_t> peers;
  /// Whether every worker lists all the others.
  bool all_are_peers = true;

  void serialize(auto& archive) {
    archive(until, lookahead, worker_of_domain, workers, peers, all_are_peers);
  }
};

/// From the coordinator to a worker. The parts happen in this order.
struct Request {
  std::uint32_t threads = 1;
  std::optional<Advance> advance;
  std::vector<DomainOrders> domains;
  bool is_last = false;

  void serialize(auto& archive) { archive(threads, advance, domains, is_last); }
};

struct Reply {
  std::vector<DomainReply> domains;
  std::uint64_t windows = 0;
  /// The CPU time of the slowest domain; after an advance, of each window's slowest.
  double critical_path_s = 0;

  void serialize(auto& archive) { archive(domains, windows, critical_path_s); }
};

/// A worker's first message, and its answer to the last request.
struct Status {
  std::string host;
  std::int64_t pid = 0;
  double peak_rss_mib = 0;

  void serialize(auto& archive) { archive(host, pid, peak_rss_mib); }
};

/// A sign of life during a long request.
struct Beat {
  Time reached{};  // By all domains; zero if that is not known.

  void serialize(auto& archive) { archive(reached); }
};

struct Failure {
  std::string cause;

  void serialize(auto& archive) { archive(cause); }
};

/// From a worker to the coordinator.
struct WorkerMessage {
  std::uint32_t worker = 0;
  std::variant<Status, Beat, Reply, Failure> content;

  void serialize(auto& archive) { archive(worker, content); }
};

/// Where a worker listens for the coordinator, and for other workers.
[[nodiscard]] inline std::string order_endpoint(const std::string& run, std::uint32_t worker) {
  return run + "-orders-" + std::to_string(worker);
}
[[nodiscard]] inline std::string mail_endpoint(const std::string& run, std::uint32_t worker) {
  return run + "-mail-" + std::to_string(worker);
}

}  // namespace fedsim
