#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <thread>
#include <vector>

#include "common/process/child_process.hpp"
#include "common/transport/socket.hpp"
#include "coordinator/partition/partition.hpp"
#include "coordinator/run/run_options.hpp"
#include "coordinator/run/run_result.hpp"
#include "domain_sim/worker/messages.hpp"

namespace fedsim {

/// The workers of a run. It starts them, carries orders and replies in rounds, watches for deaths
/// and hangs, and leaves none behind.
class WorkerPool {
 public:
  WorkerPool(std::vector<std::string> domain_names, const RunOptions& options,
             RunObserver& observer);
  ~WorkerPool();
  WorkerPool(const WorkerPool&) = delete;
  WorkerPool& operator=(const WorkerPool&) = delete;

  [[nodiscard]] std::uint32_t worker_count() const {
    return static_cast<std::uint32_t>(workers_.size());
  }
  /// Domains with near numbers tend to be neighbours, so each worker takes a run of them.
  [[nodiscard]] std::uint32_t worker_of(DomainId domain) const {
    return static_cast<std::uint32_t>(index(domain) * workers_.size() / names_.size());
  }

  // These wait for the next round. A worker that advances needs an order for each of its domains.
  void order(DomainId domain, Order order);
  void order_all(const Order& order);
  void advance(std::uint32_t worker, Advance plan) { workers_[worker].advance = std::move(plan); }

  /// Sends what waits, and returns the replies in the order of their domains.
  /// Throws RunError if a worker fails, and Interrupted after a signal.
  std::vector<DomainReply> round();
  /// Tells the observer, now and while waiting, that all up to this time is final.
  void set_progress(Time now);

  /// Ends the workers, and fills in their reports, the windows and the critical path.
  void finish(const Partition& partition, RunResult& result);

 private:
  struct WorkerHandle {
    std::optional<ChildProcess> process;
    std::jthread thread;
    std::optional<Socket> orders;
    std::optional<Advance> advance;
    bool is_awaited = true;
    std::chrono::steady_clock::duration silence{};
    Status status;
    Reply reply;
  };

  void send(std::uint32_t worker, const Request& request);
  void await_workers();
  void take(WorkerMessage message);
  void check_health(std::chrono::steady_clock::duration waited);
  [[noreturn]] void fail(std::uint32_t worker, const std::string& what) const;

  std::vector<std::string> names_;
  RunObserver& observer_;
  std::chrono::milliseconds timeout_;
  std::uint32_t threads_ = 1;
  std::string endpoint_ = private_endpoint();
  Transport transport_;
  std::optional<Socket> inbox_;
  std::deque<WorkerHandle> workers_;
  std::map<DomainId, std::vector<Order>> waiting_orders_;
  std::size_t awaited_ = 0;
  bool is_finishing_ = false;
  Time progress_{};

  std::vector<double> domain_cpu_s_;
  std::uint64_t windows_ = 0;
  double slowest_workers_s_ = 0;
  double cpu_at_start_s_ = 0;
};

}  // namespace fedsim
