#include "coordinator/run/result_collector.hpp"

#include <algorithm>
#include <iterator>
#include <tuple>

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

void ResultCollector::add(std::vector<Findings> findings) {
  result_.flows.resize(scenario_.flows.size());
  std::ranges::stable_sort(findings, {}, &Findings::end);
  for (auto part = findings.begin(); part != findings.end(); ++part) {
    add_findings(result_.flows, part->flows);
    add_findings(result_.arcs, part->arcs);
    add(part->transfers);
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
