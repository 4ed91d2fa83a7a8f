#include "coordinator/runtime/launch/worker_pool.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <iterator>
#include <utility>

#include "common/errors/interrupt.hpp"
#include "common/process/usage.hpp"
#include "common/text/printable.hpp"
#include "common/wire/codec.hpp"
#include "coordinator/runtime/launch/cluster/cluster.hpp"
#include "coordinator/runtime/launch/crew/local_crew.hpp"
#include "coordinator/runtime/launch/run_placement.hpp"
#include "coordinator/wording/messages.hpp"
#include "domain_sim/messages/post.hpp"

namespace fedsim {
namespace {

constexpr std::chrono::milliseconds kHealthPeriod{100};
/// A worker's timeout is for up to this many workers on a core, and grows beyond that.
constexpr std::size_t kWorkersPerCore = 16;
/// It also grows by the time that a round's orders take at this rate, to travel and be unpacked.
constexpr std::uint64_t kSlowBytesPerMs = 5000;
/// When a whole host falls silent, its loss is to be noticed before that of its workers.
constexpr std::chrono::seconds kHostLeadTime{2};
constexpr std::size_t kMostNamedDomains = 4;
constexpr std::size_t kMostLoggedLines = 100;

std::unique_ptr<Crew> start_local_crew(const RunOptions& options, WorkerRange range) {
  auto crew = std::make_unique<LocalCrew>(options.worker_program, range);
  while (crew->start_next()) {
    check_interrupt();
  }
  return crew;
}

}  // namespace

WorkerPool::WorkerPool(std::vector<std::string> domain_names, const RunOptions& options,
                       RunObserver& observer)
    : names_(std::move(domain_names)),
      observer_(observer),
      cluster_(options.cluster),
      placement_(place_run(names_.size(), options)),
      timeout_(options.worker_timeout),
      threads_(options.threads),
      workers_(worker_count()),
      awaited_(worker_count()),
      domain_cpu_s_(names_.size()) {
  for (std::size_t domain = 0; domain < names_.size(); ++domain) {
    domain_of_part_.push_back(id_at<DomainId>(domain));
  }
  std::size_t crowding = 1;
  for (const Placement::Site& site : placement_.sites) {
    crowding =
        std::max(crowding, site.workers.count / (std::max(1U, site.host.cores) * kWorkersPerCore));
  }
  timeout_ *= crowding;
  keep_freed_memory();
  crew_ = cluster_ ? cluster_->muster(placement_) : start_local_crew(options, {0, worker_count()});
  await_workers();
  own_report_ = {};
  cpu_at_start_s_ = process_cpu_s();
}

void WorkerPool::order(DomainId domain, Order order) {
  workers_[worker_of(domain)].orders[domain].push_back(std::move(order));
}

void WorkerPool::order_all(const Order& order) {
  for (std::size_t part = 0; part < domain_of_part_.size(); ++part) {
    this->order(id_at<DomainId>(part), order);
  }
}

void WorkerPool::advance(std::uint32_t worker, Advance plan) {
  plan.number = ++workers_[worker].advances;
  workers_[worker].advance = std::move(plan);
}

Directory WorkerPool::directory_for(std::uint32_t worker) const {
  const Placement::Site& site = placement_.site_of(worker);
  // On a cluster, the cores beyond a host's slots may be someone else's.
  const unsigned cores = cluster_ ? std::min(site.host.cores, site.host.slots) : site.host.cores;
  std::vector<std::uint32_t> worker_of_part;
  for (const DomainId domain : domain_of_part_) {
    worker_of_part.push_back(placement_.worker_of_domain[index(domain)]);
  }
  const auto parts = static_cast<unsigned>(std::ranges::count(worker_of_part, worker));
  return {std::move(worker_of_part), site.workers, placement_.sites.size() > 1,
          std::clamp(threads_ > 0 ? threads_ : cores / site.workers.count, 1U, parts)};
}

void WorkerPool::send(std::uint32_t worker, const Request& request) {
  std::string post = make_post({worker, PostKind::kRequest}, encode(request));
  own_report_.orders.add(post.size());
  round_bytes_ += post.size();
  crew_->send(std::move(post));
  workers_[worker].is_awaited = true;
  workers_[worker].silence = {};
  ++awaited_;
}

std::vector<DomainReply> WorkerPool::round(const std::function<void()>& meanwhile) {
  round_bytes_ = 0;
  for (std::uint32_t number = 0; number < workers_.size(); ++number) {
    WorkerHandle& worker = workers_[number];
    if (worker.orders.empty()) {
      continue;
    }
    Request request{.advance = std::exchange(worker.advance, {})};
    if (!std::exchange(worker.has_directory, true)) {
      request.directory = directory_for(number);
    }
    for (auto& [domain, orders] : std::exchange(worker.orders, {})) {
      request.domains.push_back({domain, std::move(orders)});
    }
    send(number, request);
  }
  own_report_.rounds += awaited_ > 0 ? 1 : 0;
  double own_s = -thread_cpu_s();
  if (meanwhile) {
    meanwhile();
  }
  own_s += thread_cpu_s();
  await_workers();

  std::vector<DomainReply> replies;
  double slowest_s = 0;
  std::uint64_t most_windows = 0;
  for (WorkerHandle& worker : workers_) {
    Reply reply = std::exchange(worker.reply, {});
    slowest_s = std::max(slowest_s, reply.critical_path_s);
    most_windows = std::max(most_windows, reply.windows);
    std::ranges::move(reply.domains, std::back_inserter(replies));
  }
  if (!std::ranges::is_sorted(replies, {}, &DomainReply::domain)) {
    std::ranges::sort(replies, {}, &DomainReply::domain);
  }
  slowest_workers_s_ += slowest_s;
  overlapped_s_ += std::min(own_s, slowest_s);
  windows_ += most_windows;
  for (const DomainReply& reply : replies) {
    domain_cpu_s_[index(domain_of_part_.at(index(reply.domain)))] += reply.cpu_s;
  }
  return replies;
}

void WorkerPool::await_workers() {
  auto last_check = std::chrono::steady_clock::now();
  while (awaited_ > 0) {
    check_interrupt();
    if (const std::optional<Received> post = crew_->receive(kHealthPeriod)) {
      auto message = decode<WorkerMessage>(content_of(post->bytes()));
      if (std::holds_alternative<Reply>(message.content)) {
        own_report_.replies.add(post->bytes().size());
      }
      take(std::move(message));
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
  if (const auto* line = std::get_if<LogLine>(&message.content)) {
    show(message.worker, *line);
    return;
  }
  worker.silence = {};
  if (const auto* beat = std::get_if<Beat>(&message.content)) {
    progress_ = std::max(progress_, beat->reached);
  } else if (auto* news = std::get_if<LiveNews>(&message.content)) {
    observer_.heard_programs(std::move(*news));
  } else if (const auto* failure = std::get_if<Failure>(&message.content)) {
    throw RunError(describe(message.worker, failure->domain) + " failed: " + failure->cause);
  } else if (const auto* death = std::get_if<Death>(&message.content)) {
    if (is_needed(worker)) {
      lose(message.worker, *death);
    }
  } else {
    if (auto* reply = std::get_if<Reply>(&message.content)) {
      worker.reply = std::move(*reply);
    } else {
      worker.status = std::get<Status>(message.content);
    }
    awaited_ -= std::exchange(worker.is_awaited, false) ? 1 : 0;
  }
}

void WorkerPool::show(std::uint32_t worker, const LogLine& line) {
  if (const std::size_t count = ++workers_[worker].logged_lines; count <= kMostLoggedLines) {
    Messages::warn(describe(worker) + " says: " + line.text);
  } else if (count == kMostLoggedLines + 1) {
    Messages::warn(describe(worker) + " says more, which is not shown");
  }
}

/// One that has replied is watched too, as its batches may not have left it yet.
void WorkerPool::check_health(std::chrono::steady_clock::duration waited) {
  const auto limit = timeout_ + std::chrono::milliseconds(round_bytes_ / kSlowBytesPerMs) +
                     (cluster_ ? kHostLeadTime : 0s);
  for (std::uint32_t number = 0; number < workers_.size(); ++number) {
    WorkerHandle& worker = workers_[number];
    if (is_needed(worker) && (worker.silence += waited) > limit) {
      lose(number, {fmt::format("has shown no progress for {:.3g} s (see --worker-timeout)",
                                std::chrono::duration<double>(limit).count())});
    }
  }
}

std::string WorkerPool::domains_of(WorkerRange workers) const {
  std::string list;
  std::size_t count = 0;
  for (std::size_t domain = 0; domain < names_.size(); ++domain) {
    if (workers.holds(placement_.worker_of_domain[domain]) && ++count <= kMostNamedDomains) {
      list += fmt::format("{}'{}'", count > 1 ? ", " : "", printable(names_[domain]));
    }
  }
  if (count > kMostNamedDomains) {
    list += fmt::format(" and {} more", count - kMostNamedDomains);
  }
  return (count > 1 ? "domains " : "domain ") + list;
}

std::string WorkerPool::describe(std::uint32_t worker, std::optional<DomainId> part) const {
  return fmt::format(
      "the worker of {} on host '{}'",
      part ? "domain '" + printable(names_[index(domain_of_part_.at(index(*part)))]) + "'"
           : domains_of({worker, 1}),
      printable(placement_.site_of(worker).host.name));
}

void WorkerPool::lose(std::uint32_t worker, const Death& death) const {
  const Placement::Site& site = placement_.site_of(worker);
  if (cluster_ && !death.is_of_host) {
    cluster_->blame(site.host.name);
  }
  throw WorkerLost(death.is_of_host
                       ? fmt::format("host '{}' is lost, with {}: {}", printable(site.host.name),
                                     domains_of(site.workers), death.manner)
                       : describe(worker) + " " + death.manner,
                   site.host.name, death.is_of_host);
}

void WorkerPool::set_progress(Time now) {
  progress_ = now;
  observer_.progressed(now);
}

double WorkerPool::critical_path_s() const {
  return slowest_workers_s_ + process_cpu_s() - cpu_at_start_s_ - overlapped_s_;
}

void WorkerPool::finish(const Partition& parts, RunResult& result) {
  own_report_.cpu_s = process_cpu_s() - cpu_at_start_s_;
  result.coordinator = own_report_;
  result.windows += take_windows();
  result.critical_path_s = critical_path_s();
  is_finishing_ = true;
  for (std::uint32_t number = 0; number < workers_.size(); ++number) {
    send(number, {.is_last = true});
  }
  await_workers();

  result.processes.clear();
  for (std::uint32_t number = 0; number < workers_.size(); ++number) {
    const Status& status = workers_[number].status;
    result.processes.push_back(
        {placement_.site_of(number).host.name, status.pid, status.time, status.to_workers});
  }
  result.workers.resize(names_.size());
  for (std::size_t domain = 0; domain < names_.size(); ++domain) {
    WorkerReport& report = result.workers[domain];
    report.process = placement_.worker_of_domain[domain];
    report.domain = names_[domain];
    report.host = result.processes[report.process].host;
    report.pid = result.processes[report.process].pid;
    report.cpu_s = domain_cpu_s_[domain];
    report.peak_rss_mib = workers_[report.process].status.peak_rss_mib;
  }
  for (const DomainId part : parts.domain_of_node) {
    ++result.workers[index(domain_of_part_[index(part)])].nodes;
  }
}

}  // namespace fedsim
