#include "coordinator/collect/result_collector.hpp"

#include <algorithm>
#include <iterator>
#include <tuple>
#include <utility>

#include "scenarios/model/routing/routing_spec.hpp"

namespace fedsim {
namespace {

template <class Id, class Counters>
void add_findings(std::vector<Counters>& sums, const std::vector<std::pair<Id, Counters>>& rows) {
  for (const auto& [id, counters] : rows) {
    sums.at(index(id)) += counters;
  }
}

}  // namespace

ResultCollector::ResultCollector(const Scenario& scenario, Time series, RunObserver& observer)
    : scenario_(scenario), series_(series), observer_(observer) {
  result_.arcs.resize(scenario.arc_count());
  if (series_ > Time{}) {
    period_flows_.resize(scenario.flows.size());
    period_arcs_ = result_.arcs;
  }
}

void ResultCollector::add(std::vector<DomainReply>& replies) {
  std::vector<Findings> findings;
  for (DomainReply& reply : replies) {
    std::ranges::move(reply.findings, std::back_inserter(findings));
  }
  add(std::move(findings));
}

void ResultCollector::add(Findings findings) {
  std::vector<Findings> all;
  all.push_back(std::move(findings));
  add(std::move(all));
}

void ResultCollector::add(std::vector<Findings> findings) {
  result_.flows.resize(scenario_.flows.size());
  if (!early_.empty() && !findings.empty()) {
    const Time reached = std::ranges::max_element(findings, {}, &Findings::end)->end;
    const auto later = std::stable_partition(
        early_.begin(), early_.end(), [&](const Findings& each) { return each.end <= reached; });
    std::move(early_.begin(), later, std::back_inserter(findings));
    early_.erase(early_.begin(), later);
  }
  std::ranges::stable_sort(findings, {}, &Findings::end);
  pass_on_routing(findings);
  for (auto part = findings.begin(); part != findings.end(); ++part) {
    add_findings(result_.flows, part->flows);
    add_findings(result_.arcs, part->arcs);
    add(part->transfers);
    result_.captures += part->captures;
    for (const auto& [flow, causes] : part->loss_causes) {
      result_.loss_causes[flow] += causes;
    }
    if (series_ == Time{}) {
      continue;
    }
    add_findings(period_flows_, part->flows);
    add_findings(period_arcs_, part->arcs);
    const bool is_last_of_span = part + 1 == findings.end() || (part + 1)->end != part->end;
    if (is_last_of_span &&
        part->end == next_sample_time(period_start_, series_, scenario_.duration)) {
      end_period(part->end);
    }
  }
}

void ResultCollector::add_early(std::vector<Findings> findings) {
  if (series_ == Time{}) {
    add(std::move(findings));
    return;
  }
  pass_on_routing(findings);
  std::ranges::move(findings, std::back_inserter(early_));
}

void ResultCollector::pass_on_routing(std::vector<Findings>& findings) {
  if (!scenario_.routing || !scenario_.routing->has_bgp() || findings.empty()) {
    return;
  }
  RoutingFindings all;
  for (Findings& part : findings) {
    all.add(std::exchange(part.routing, {}));
  }
  observer_.routed(std::move(all));
}

void ResultCollector::add(const std::vector<TransferRecord>& transfers) {
  result_.transfers.insert(result_.transfers.end(), transfers.begin(), transfers.end());
}

void ResultCollector::end_period(Time end) {
  observer_.sampled(period_start_, end, period_flows_, period_arcs_);
  period_start_ = end;
  std::ranges::fill(period_flows_, FlowCounters{});
  std::ranges::fill(period_arcs_, ArcCounters{});
}

RunResult ResultCollector::finish() {
  // A client lists a transfer as unfinished until it hears otherwise, but the receiver knows best.
  auto& transfers = result_.transfers;
  std::ranges::sort(transfers, {}, [](const TransferRecord& record) {
    return std::tuple(record.flow, record.number, record.end);
  });
  const auto is_repeat = [](const TransferRecord& a, const TransferRecord& b) {
    return a.flow == b.flow && a.number == b.number;
  };
  transfers.erase(std::unique(transfers.begin(), transfers.end(), is_repeat), transfers.end());
  return std::move(result_);
}

}  // namespace fedsim
