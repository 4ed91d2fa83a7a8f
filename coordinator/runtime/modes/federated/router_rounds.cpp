#include "coordinator/runtime/modes/federated/router_rounds.hpp"

#include <algorithm>
#include <utility>

#include "coordinator/runtime/checkpoint/checkpointer.hpp"
#include "coordinator/runtime/modes/shared/shipments.hpp"
#include "domain_sim/slice/routed_slices.hpp"

namespace fedsim {
namespace {

constexpr unsigned kMostRouterRounds = 24;
/// Repeating this many events costs more than the windows would.
constexpr std::uint64_t kMostRepeatedRouterEvents = 200'000;
constexpr unsigned kLongestStormSpans = 16;

}  // namespace

RouterRounds::RouterRounds(const RunContext& run, RoutingPlan plan, WorkerPool& workers,
                           ResultCollector& collector)
    : run_(run),
      workers_(workers),
      collector_(collector),
      windows_(find_cut(run.scenario, run.routes, run.partition), workers) {
  if (run.options.checkpoints && run.options.checkpoints->is_resuming()) {
    return;  // The routers come back with their domains.
  }
  for (Slice& slice :
       cut_routed_slices(run.scenario, std::move(plan), RoutedWork::kRoutersAlone,
                         run.partition.domain_of_node, run.partition.domain_count())) {
    const DomainId domain = slice.domain;
    workers_.order(domain, AdoptRouters{std::move(slice)});
  }
}

std::vector<DomainReply> RouterRounds::round() {
  std::vector<DomainReply> replies = workers_.round();
  collector_.add(replies);
  return replies;
}

void RouterRounds::advance(Time until, ProxySwitch& paths) {
  until = std::min(until, run_.scenario.duration);
  if (until <= now_) {
    return;
  }
  if (spans_in_windows_ > 0) {
    --spans_in_windows_;
  } else if (converse(until)) {
    conclude(true, paths);
    now_ = until;
    next_storm_spans_ = 1;
    return;
  } else {
    spans_in_windows_ = next_storm_spans_ - 1;
    next_storm_spans_ = std::min(2 * next_storm_spans_, kLongestStormSpans);
  }
  conclude(false, paths);
  while (now_ < until) {
    now_ = next_sample_time(now_, run_.scenario.series, until);
    windows_.advance(workers_, now_);
    conclude(false, paths);
  }
}

bool RouterRounds::converse(Time end) {
  workers_.order_all(Converse{end, run_.scenario.series});
  std::uint64_t events = 0;
  for (unsigned rounds = 1;; ++rounds) {
    std::vector<DomainReply> replies = round();
    ++collector_.result().router_rounds;
    for (const DomainReply& reply : replies) {
      events += reply.router_events;
    }
    auto mail = sort_batches(replies, run_.partition.domain_count());
    if (std::ranges::all_of(mail, &std::vector<Batch>::empty)) {
      return true;
    }
    // Mail that is handed out is also taken off the workers' hands, so the last goes too.
    const bool gives_up = rounds == kMostRouterRounds || events > kMostRepeatedRouterEvents;
    for (std::size_t domain = 0; domain < mail.size(); ++domain) {
      if (!mail[domain].empty()) {
        workers_.order(
            id_at<DomainId>(domain),
            Converse{gives_up ? now_ : end, run_.scenario.series, std::move(mail[domain])});
      }
    }
    if (gives_up) {
      return false;
    }
  }
}

void RouterRounds::conclude(bool is_agreed, ProxySwitch& paths) {
  workers_.order_all(Conclude{is_agreed});
  std::vector<Findings> all;
  for (DomainReply& reply : round()) {
    for (Findings& findings : reply.router_findings) {
      paths.learn(std::exchange(findings.forwarding, {}));
      all.push_back(std::move(findings));
    }
  }
  collector_.add_early(std::move(all));
}

}  // namespace fedsim
