#include "domain_sim/worker/worker_main.hpp"

#include <unistd.h>

#include <algorithm>
#include <map>
#include <new>
#include <utility>

#include "common/process/usage.hpp"
#include "domain_sim/addons/live/live_session.hpp"
#include "domain_sim/messages/batch_courier.hpp"
#include "domain_sim/worker/domain.hpp"
#include "domain_sim/worker/domain_threads.hpp"
#include "domain_sim/worker/windows.hpp"

namespace fedsim {
namespace {

std::string cause_of_failure(const std::exception& error) {
  return dynamic_cast<const std::bad_alloc*>(&error) != nullptr ? "out of memory" : error.what();
}

struct OrderFailed : RunError {
  OrderFailed(const std::exception& error, DomainId whose)
      : RunError(cause_of_failure(error)), domain(whose) {}

  DomainId domain;
};

TimeLedger::Account account_for(const Order& order) {
  const auto* attempt = std::get_if<Attempt>(&order);
  const auto* converse = std::get_if<Converse>(&order);
  // Routers start a span without mail, and run it again whenever some comes.
  if ((attempt != nullptr && attempt->iteration > 1) ||
      (converse != nullptr && !converse->mail.empty())) {
    return &TimeUse::repeating_s;
  }
  const bool is_exchange =
      std::holds_alternative<Ship>(order) || std::holds_alternative<Review>(order) ||
      std::holds_alternative<Save>(order) || std::holds_alternative<Restore>(order);
  return is_exchange ? &TimeUse::messages_s : &TimeUse::simulating_s;
}

TimeUse obey_orders(Domain& domain, std::vector<Order>& orders) {
  TimeLedger ledger;
  double attempts_s = 0;
  try {
    for (Order& order : orders) {
      ledger.turn_to(account_for(order));
      const bool is_of_attempt =
          std::holds_alternative<Attempt>(order) || std::holds_alternative<Accept>(order);
      const double before_s = ledger.use().total_s();
      domain.obey(std::move(order));
      attempts_s += is_of_attempt ? ledger.use().total_s() - before_s : 0;
    }
  } catch (const std::exception& error) {
    throw OrderFailed(error, domain.id());
  }
  TimeUse use = ledger.use();
  use.rollback_and_summaries_s = attempts_s - domain.take_running_s();
  return use;
}

class Worker {
 public:
  Worker(const std::string& endpoint, std::uint32_t number, ErrandRunner run_errand)
      : run_errand_(std::move(run_errand)), post_(endpoint, number, pulse_, ledger_) {}

  void serve() {
    send_status();
    try {
      while (serve_request()) {
      }
      send_status();
    } catch (const Dismissed&) {
    } catch (const OrderFailed& error) {
      post_.report(Failure{error.what(), error.domain});
    } catch (const std::exception& error) {
      post_.report(Failure{cause_of_failure(error)});
    }
  }

 private:
  void send_status() {
    post_.report(
        Status{host_name(), getpid(), peak_rss_mib(), ledger_.use(), post_.sent_to_workers()});
  }

  bool serve_request() {
    auto request = post_.receive<Request>(PostKind::kRequest);
    if (request.is_last) {
      return false;
    }
    if (!request.errand.empty()) {
      post_.report(Reply{.errand_outcome = run_errand_(request.errand, [this] { pulse_.beat(); })});
      return true;
    }
    if (request.directory) {
      threads_.emplace(request.directory->threads);
      post_.set_directory(std::move(*request.directory));
      ledger_ = {};
    }
    std::vector<Domain*> called;
    for (DomainOrders& each : request.domains) {
      called.push_back(&domains_.try_emplace(each.domain, each.domain, pulse_).first->second);
      for (Order& order : each.orders) {
        courier_.redeem(order);
      }
    }

    Reply reply;
    if (request.advance) {
      const TimeEntry entry(ledger_, &TimeUse::simulating_s);
      if (request.advance->live) {
        prepare_programs(request.advance->live, called);
      }
      const AdvanceOutcome outcome =
          run_windows(*request.advance, called, threads_.value(),
                      {pulse_, reached_, threads_->count(), {}, live_.get(), &post_});
      ledger_.share_out(outcome.time);
      reply.windows = outcome.chain.windows;
      reply.critical_path_s = outcome.chain.cpu_s;
    }
    reply.critical_path_s += obey(request.domains, called);
    for (Domain* domain : called) {
      reply.domains.push_back(domain->take_reply());
    }
    courier_.dispatch(reply.domains);
    reply.critical_path_s += share_overhead(reply.domains);
    post_.report(std::move(reply));
    pulse_.restart();
    return true;
  }

  void prepare_programs(std::shared_ptr<const LiveSetup> setup, const std::vector<Domain*>& all) {
    std::vector<Engine*> engines(all.size());
    std::ranges::transform(all, engines.begin(),
                           [](Domain* each) { return &each->exact_engine(); });
    const auto send = [this](DomainId domain, const Payloads& payloads) {
      post_.send(post_.worker_of(domain), PostKind::kPayloads, encode(payloads));
    };
    const auto fetch = [this](Payloads& inbox) {
      while (post_.has(PostKind::kPayloads)) {
        auto payloads = post_.receive<Payloads>(PostKind::kPayloads);
        std::ranges::move(payloads, std::back_inserter(inbox));
      }
    };
    live_ = std::make_unique<LiveSession>(
        std::move(setup), std::move(engines),
        LiveServices{pulse_, [this](LiveNews news) { post_.report(std::move(news)); }, send,
                     fetch});
  }

  /// Returns the CPU time of the slowest domain.
  double obey(std::vector<DomainOrders>& orders, const std::vector<Domain*>& called) {
    const TimeEntry entry(ledger_, &TimeUse::simulating_s);
    std::vector<double> cpu_s(called.size());
    std::vector<TimeUse> uses(called.size());
    threads_.value().for_each(called.size(), [&](std::size_t at) {
      const double before = thread_cpu_s();
      uses[at] = obey_orders(*called[at], orders[at].orders);
      cpu_s[at] = thread_cpu_s() - before + called[at]->take_foreign_cpu_s();
      called[at]->add_cpu(cpu_s[at]);
    });
    TimeUse sum;
    for (const TimeUse& use : uses) {
      sum.add(use);
    }
    ledger_.share_out(sum);
    return cpu_s.empty() ? 0 : std::ranges::max(cpu_s);
  }

  /// Messages and waiting cost CPU time too. Each domain gets an equal share, which is returned.
  double share_overhead(std::vector<DomainReply>& replies) {
    const double now = process_cpu_s();
    double overhead = now - std::exchange(accounted_cpu_s_, now);
    for (const DomainReply& reply : replies) {
      overhead -= reply.cpu_s;
    }
    const double share = std::max(0.0, overhead) / static_cast<double>(replies.size());
    for (DomainReply& reply : replies) {
      reply.cpu_s += share;
    }
    return share;
  }

  ErrandRunner run_errand_;
  std::atomic<Time> reached_{};
  TimeLedger ledger_;
  Pulse pulse_{[this] { post_.report(Beat{reached_.load()}); }};
  PostOffice post_;
  BatchCourier courier_{post_};
  std::optional<DomainThreads> threads_;
  std::map<DomainId, Domain> domains_;
  std::unique_ptr<LiveSession> live_;
  double accounted_cpu_s_ = process_cpu_s();
};

}  // namespace

void serve_as_worker(const std::string& endpoint, std::uint32_t number, ErrandRunner run_errand) {
  keep_freed_memory();
  Worker(endpoint, number, std::move(run_errand)).serve();
}

}  // namespace fedsim
