#include "coordinator/launch/worker_pool.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <iterator>
#include <utility>

#include "common/errors/interrupt.hpp"
#include "common/process/usage.hpp"
#include "common/text/printable.hpp"
#include "domain_sim/worker/codec.hpp"
#include "domain_sim/worker/worker_main.hpp"

namespace fedsim {
namespace {

constexpr std::chrono::milliseconds kHealthPeriod{100};
constexpr std::size_t kFilesPerWorker = 4;
constexpr std::size_t kOtherFiles = 64;
/// A worker's timeout is for up to this many workers on a core, and grows beyond that.
constexpr std::size_t kWorkersPerCore = 16;
constexpr std::size_t kMostNamedDomains = 4;

}  // namespace

WorkerPool::WorkerPool(std::vector<std::string> domain_names, const RunOptions& options,
                       RunObserver& observer)
    : names_(std::move(domain_names)),
      observer_(observer),
      timeout_(options.worker_timeout),
      domain_cpu_s_(names_.size()) {
  const std::size_t count =
      options.workers > 0 ? std::min<std::size_t>(options.workers, names_.size()) : names_.size();
  const std::size_t cores = available_cores();
  const std::size_t threads = options.threads > 0 ? options.threads : cores / count;
  threads_ = static_cast<std::uint32_t>(
      std::clamp<std::size_t>(threads, 1, (names_.size() + count - 1) / count));
  timeout_ *= std::max<std::size_t>(1, count / (cores * kWorkersPerCore));

  allow_open_files(count * kFilesPerWorker + kOtherFiles);
  keep_freed_memory();
  inbox_ = transport_.listen(endpoint_);
  for (std::uint32_t number = 0; number < count; ++number) {
    check_interrupt();
    WorkerHandle& worker = workers_.emplace_back();
    if (options.worker_program.empty()) {
      worker.thread = std::jthread(serve_as_worker, endpoint_, number);
    } else {
      worker.process.emplace(options.worker_program,
                             std::vector<std::string>{"worker", "--connect", endpoint_, "--number",
                                                      std::to_string(number)});
    }
  }
  awaited_ = count;
  await_workers();
  cpu_at_start_s_ = process_cpu_s();
}

WorkerPool::~WorkerPool() {
  for (std::uint32_t number = 0; number < workers_.size(); ++number) {
    if (workers_[number].process) {
      workers_[number].process->kill();
    } else if (!is_finishing_) {
      transport_.connect(order_endpoint(endpoint_, number), 1s)
          .send(encode(Request{.is_last = true}));
    }
  }
  for (WorkerHandle& worker : workers_) {
    worker.thread = {};
  }
}

void WorkerPool::order(DomainId domain, Order order) {
  waiting_orders_[domain].push_back(std::move(order));
}

void WorkerPool::order_all(const Order& order) {
  for (std::size_t domain = 0; domain < names_.size(); ++domain) {
    waiting_orders_[id_at<DomainId>(domain)].push_back(order);
  }
}

void WorkerPool::send(std::uint32_t worker, const Request& request) {
  WorkerHandle& handle = workers_[worker];
  handle.orders->send(encode(request));
  handle.is_awaited = true;
  handle.silence = {};
  ++awaited_;
}

std::vector<DomainReply> WorkerPool::round() {
  while (!waiting_orders_.empty()) {
    const std::uint32_t worker = worker_of(waiting_orders_.begin()->first);
    Request request{threads_, std::exchange(workers_[worker].advance, {})};
    while (!waiting_orders_.empty() && worker_of(waiting_orders_.begin()->first) == worker) {
      auto entry = waiting_orders_.extract(waiting_orders_.begin());
      request.domains.push_back({entry.key(), std::move(entry.mapped())});
    }
    send(worker, request);
  }
  await_workers();

  std::vector<DomainReply> replies;
  double slowest_s = 0;
  windows_ += workers_.front().reply.windows;
  for (WorkerHandle& worker : workers_) {
    Reply reply = std::exchange(worker.reply, {});
    slowest_s = std::max(slowest_s, reply.critical_path_s);
    std::ranges::move(reply.domains, std::back_inserter(replies));
  }
  slowest_workers_s_ += slowest_s;
  for (const DomainReply& reply : replies) {
    domain_cpu_s_.at(index(reply.domain)) += reply.cpu_s;
  }
  return replies;
}

void WorkerPool::await_workers() {
  auto last_check = std::chrono::steady_clock::now();
  while (awaited_ > 0) {
    check_interrupt();
    const std::optional<Received> message = inbox_->receive(kHealthPeriod);
    if (message) {
      take(decode<WorkerMessage>(message->bytes()));
    }
    if (const auto now = std::chrono::steady_clock::now(); now - last_check >= kHealthPeriod) {
      // If this process was itself stopped or busy, that time is not the workers' fault.
      check_health(
          std::min<std::chrono::steady_clock::duration>(now - last_check, 2 * kHealthPeriod));
      observer_.progressed(progress_);
      last_check = now;
    }
  }
}

void WorkerPool::take(WorkerMessage message) {
  WorkerHandle& worker = workers_.at(message.worker);
  worker.silence = {};
  if (const auto* beat = std::get_if<Beat>(&message.content)) {
    progress_ = std::max(progress_, beat->reached);
    return;
  }
  if (const auto* failure = std::get_if<Failure>(&message.content)) {
    fail(message.worker, "failed: " + failure->cause);
  }
  if (!worker.orders) {
    // Connecting to a worker that does not listen yet would mean waiting for a retry.
    worker.orders = transport_.connect(order_endpoint(endpoint_, message.worker));
  }
  if (auto* reply = std::get_if<Reply>(&message.content)) {
    worker.reply = std::move(*reply);
  } else {
    worker.status = std::get<Status>(message.content);
  }
  awaited_ -= std::exchange(worker.is_awaited, false) ? 1 : 0;
}

void WorkerPool::check_health(std::chrono::steady_clock::duration waited) {
  for (std::uint32_t number = 0; number < workers_.size(); ++number) {
    WorkerHandle& worker = workers_[number];
    const auto ending = worker.process ? worker.process->ending() : std::nullopt;
    if (ending && (worker.is_awaited || !is_finishing_)) {
      // Its last words may still be on their way.
      while (const auto message = inbox_->receive(kHealthPeriod / 4)) {
        take(decode<WorkerMessage>(message->bytes()));
      }
      if (worker.is_awaited || !is_finishing_) {
        fail(number, *ending);
      }
    }
    if (worker.is_awaited && (worker.silence += waited) > timeout_) {
      fail(number, fmt::format("has shown no progress for {:g} s (see --worker-timeout)",
                               std::chrono::duration<double>(timeout_).count()));
    }
  }
}

void WorkerPool::fail(std::uint32_t worker, const std::string& what) const {
  std::string list;
  std::size_t count = 0;
  for (std::size_t domain = 0; domain < names_.size(); ++domain) {
    if (worker_of(id_at<DomainId>(domain)) == worker && ++count <= kMostNamedDomains) {
      list += fmt::format("{}'{}'", count > 1 ? ", " : "", printable(names_[domain]));
    }
  }
  if (count > kMostNamedDomains) {
    list += fmt::format(" and {} more", count - kMostNamedDomains);
  }
  throw RunError(fmt::format("the worker of domain{} {} {}", count > 1 ? "s" : "", list, what));
}

void WorkerPool::set_progress(Time now) {
  progress_ = now;
  observer_.progressed(now);
}

void WorkerPool::finish(const Partition& partition, RunResult& result) {
  result.windows = windows_;
  result.critical_path_s = slowest_workers_s_ + process_cpu_s() - cpu_at_start_s_;
  is_finishing_ = true;
  for (std::uint32_t number = 0; number < workers_.size(); ++number) {
    send(number, {.is_last = true});
  }
  await_workers();

  result.workers.resize(names_.size());
  for (std::size_t domain = 0; domain < names_.size(); ++domain) {
    const Status& status = workers_[worker_of(id_at<DomainId>(domain))].status;
    WorkerReport& report = result.workers[domain];
    report.domain = names_[domain];
    report.host = status.host;
    report.pid = status.pid;
    report.cpu_s = domain_cpu_s_[domain];
    report.peak_rss_mib = status.peak_rss_mib;
  }
  for (const DomainId domain : partition.domain_of_node) {
    ++result.workers[index(domain)].nodes;
  }
}

}  // namespace fedsim
