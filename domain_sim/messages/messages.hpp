#pragma once

#include <chrono>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "domain_sim/addons/live/base/live_news.hpp"
#include "domain_sim/addons/live/base/live_setup.hpp"
#include "domain_sim/messages/effort.hpp"
#include "domain_sim/messages/orders.hpp"
#include "domain_sim/messages/schedule.hpp"

namespace fedsim {

/// Runs all of a worker's parts exactly, in windows, together with the other workers.
struct Advance {
  Time until{};
  Schedule schedule;
  /// The workers that this one talks to, in order. Each of them lists this one too.
  std::vector<std::uint32_t> peers;
  std::uint32_t diameter = 0;  // No two workers are more peers apart.
  std::uint64_t number = 0;    // It rises with each advance.
  /// The workers pause at this simulated time, or after this much wall time. The same advance then
  /// takes them on, and the results are as if they had not paused.
  Time pause_at = kNever;
  std::optional<std::chrono::milliseconds> pause_after;
  /// With the first advance, for the workers that have programs.
  std::shared_ptr<const LiveSetup> live;

  void serialize(auto& archive) {
    archive(until, schedule, peers, diameter, number, pause_at, pause_after, live);
  }
};

/// The workers of one host. They have consecutive numbers.
struct WorkerRange {
  std::uint32_t first = 0;
  std::uint32_t count = 0;

  [[nodiscard]] bool holds(std::uint32_t worker) const { return worker - first < count; }
  void serialize(auto& archive) { archive(first, count); }
};

/// What a worker learns with its first request.
struct Directory {
  std::vector<std::uint32_t> worker_of_domain;
  WorkerRange near;  // Those on its own host.
  bool has_far_workers = false;
  std::uint32_t threads = 1;

  void serialize(auto& archive) { archive(worker_of_domain, near, has_far_workers, threads); }
};

/// From the coordinator to a worker. The parts happen in this order.
struct Request {
  std::optional<Directory> directory;
  std::optional<Advance> advance;
  std::vector<DomainOrders> domains;
  bool is_last = false;
  /// Work in place of all that, which only the coordinator's code understands: a sweep's trial.
  std::string errand;

  void serialize(auto& archive) { archive(directory, advance, domains, is_last, errand); }
};

struct Reply {
  std::vector<DomainReply> domains;
  std::uint64_t windows = 0;
  /// The CPU time of the slowest domain; after an advance, of the longest chain of windows.
  double critical_path_s = 0;
  std::string errand_outcome;

  void serialize(auto& archive) { archive(domains, windows, critical_path_s, errand_outcome); }
};

/// A worker's first message, and its answer to the last request.
struct Status {
  std::string host;
  std::int64_t pid = 0;
  double peak_rss_mib = 0;
  TimeUse time;
  MessageCount to_workers;

  void serialize(auto& archive) { archive(host, pid, peak_rss_mib, time, to_workers); }
};

/// A sign of life, during a long request or between two.
struct Beat {
  Time reached{};  // By all domains; zero if that is not known.

  void serialize(auto& archive) { archive(reached); }
};

struct Failure {
  std::string cause;
  std::optional<DomainId> domain;  // If it is known whose order failed.

  void serialize(auto& archive) { archive(cause, domain); }
};

// The process that started a worker speaks for it in these two.

/// A line that the worker has printed.
struct LogLine {
  std::string text;

  void serialize(auto& archive) { archive(text); }
};

struct Death {
  std::string manner;       // Such as "was killed by signal 9 (Killed)".
  bool is_of_host = false;  // Its whole host is lost.

  void serialize(auto& archive) { archive(manner, is_of_host); }
};

/// From a worker to the coordinator.
struct WorkerMessage {
  using Content = std::variant<Status, Beat, Reply, Failure, LogLine, Death, LiveNews>;

  std::uint32_t worker = 0;
  Content content;

  void serialize(auto& archive) { archive(worker, content); }
};

/// All that one request has made in one worker for another.
struct BatchBundle {
  std::uint64_t first_serial = 0;  // The others count on from it.
  std::vector<Batch> batches;

  void serialize(auto& archive) { archive(first_serial, batches); }
};

}  // namespace fedsim
