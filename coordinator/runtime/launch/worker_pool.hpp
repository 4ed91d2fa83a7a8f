#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "coordinator/collect/run_result.hpp"
#include "coordinator/partition/base/partition.hpp"
#include "coordinator/runtime/launch/crew/crew.hpp"
#include "coordinator/runtime/launch/crew/worker_lost.hpp"
#include "coordinator/runtime/launch/placement/placement.hpp"
#include "coordinator/runtime/plan/run_options.hpp"
#include "domain_sim/messages/messages.hpp"

namespace fedsim {

/// The workers of a run. It places and starts them, carries orders and replies in rounds, watches
/// for deaths and hangs, and leaves none behind. The batches in replies are tickets: see
/// BatchCourier.
class WorkerPool {
 public:
  WorkerPool(std::vector<std::string> domain_names, const RunOptions& options,
             RunObserver& observer);
  WorkerPool(const WorkerPool&) = delete;
  WorkerPool& operator=(const WorkerPool&) = delete;

  [[nodiscard]] std::uint32_t worker_count() const { return placement_.worker_count(); }
  /// Before the first round, makes several parts of some domains. Orders and replies are by part;
  /// without this, each domain is one.
  void divide(std::vector<DomainId> domain_of_part) { domain_of_part_ = std::move(domain_of_part); }
  [[nodiscard]] const std::vector<DomainId>& domain_of_part() const { return domain_of_part_; }
  [[nodiscard]] std::uint32_t worker_of(DomainId part) const {
    return placement_.worker_of_domain[index(domain_of_part_[index(part)])];
  }

  // These wait for the next round. A worker that advances needs an order for each of its domains.
  void order(DomainId domain, Order order);
  void order_all(const Order& order);
  void advance(std::uint32_t worker, Advance plan);

  /// Sends what waits, and returns the replies in the order of their domains. Throws WorkerLost,
  /// RunError if a worker reports an error, and Interrupted after a signal. It calls `meanwhile`
  /// while the workers are at it.
  std::vector<DomainReply> round(const std::function<void()>& meanwhile = {});
  /// Tells the observer, now and while waiting, that all up to this time is final.
  void set_progress(Time now);
  /// The windows since the last call.
  [[nodiscard]] std::uint64_t take_windows() { return std::exchange(windows_, 0); }
  /// Of the rounds so far.
  [[nodiscard]] double critical_path_s() const;

  /// Ends the workers, and fills in their reports, the windows and the critical path.
  void finish(const Partition& parts, RunResult& result);

 private:
  struct WorkerHandle {
    std::map<DomainId, std::vector<Order>> orders;
    std::optional<Advance> advance;
    std::uint64_t advances = 0;
    bool has_directory = false;
    bool is_awaited = true;
    std::chrono::steady_clock::duration silence{};
    std::size_t logged_lines = 0;
    Status status;
    Reply reply;
  };

  [[nodiscard]] Directory directory_for(std::uint32_t worker) const;
  void send(std::uint32_t worker, const Request& request);
  void await_workers();
  void take(WorkerMessage message);
  void show(std::uint32_t worker, const LogLine& line);
  void check_health(std::chrono::steady_clock::duration waited);
  /// After its last report, a worker may be silent or dead.
  [[nodiscard]] bool is_needed(const WorkerHandle& worker) const {
    return worker.is_awaited || !is_finishing_;
  }
  /// Such as "domains 'a', 'b'".
  [[nodiscard]] std::string domains_of(WorkerRange workers) const;
  [[nodiscard]] std::string describe(std::uint32_t worker, std::optional<DomainId> part = {}) const;
  [[noreturn]] void lose(std::uint32_t worker, const Death& death) const;

  std::vector<std::string> names_;
  std::vector<DomainId> domain_of_part_;
  RunObserver& observer_;
  std::shared_ptr<Cluster> cluster_;
  Placement placement_;
  std::chrono::milliseconds timeout_;
  unsigned threads_;
  std::unique_ptr<Crew> crew_;
  std::vector<WorkerHandle> workers_;
  std::size_t awaited_ = 0;
  std::uint64_t round_bytes_ = 0;
  bool is_finishing_ = false;
  Time progress_{};

  std::vector<double> domain_cpu_s_;
  CoordinatorReport own_report_;
  std::uint64_t windows_ = 0;
  double slowest_workers_s_ = 0;
  double overlapped_s_ = 0;  // Of its own work, with theirs.
  double cpu_at_start_s_ = 0;
};

}  // namespace fedsim
