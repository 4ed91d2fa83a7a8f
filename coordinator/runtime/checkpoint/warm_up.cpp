#include "coordinator/runtime/checkpoint/warm_up.hpp"

#include "common/wire/wire.hpp"
#include "coordinator/collect/result_collector.hpp"
#include "coordinator/runtime/checkpoint/journal.hpp"

namespace fedsim {

void WarmUp::fill(PartPlan plan, std::vector<std::string> states, ResultCollector& collector) {
  parts = std::move(plan);
  domains = std::move(states);
  totals = to_wire(collector);
  transfers.assign(collector.result().transfers.begin(), collector.result().transfers.end());
}

void WarmUp::replay(ResultCollector& collector, RunObserver& observer) const {
  for (const std::string& record : journal) {
    tell_of_record(record, observer);
  }
  from_wire(totals, collector);
  collector.add(transfers);
  collector.result().resumed_from = end;
}

}  // namespace fedsim
