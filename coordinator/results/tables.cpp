#include "coordinator/results/tables.hpp"

#include <array>
#include <optional>

namespace fedsim {

struct SeriesPeriod {
  Time start{};
  Time end{};
};

struct CountedFlow {
  std::string_view name;
  const FlowCounters& counters;
  Time span{};  // Over which they were gathered.
};

struct CountedArc {
  const Scenario& scenario;
  ArcId arc{};
  const ArcCounters& counters;
  Time span{};
};

namespace {

std::optional<double> seconds_per_packet(const TimeSum& sum, std::uint64_t packets) {
  return packets > 0 ? std::optional(sum.seconds() / static_cast<double>(packets)) : std::nullopt;
}

std::string_view node_field(const Scenario& scenario, NodeId node) {
  return scenario.nodes[index(node)].name;
}

LossCauses loss_causes_of(const RunResult& result, FlowId flow) {
  const auto found = result.loss_causes.find(flow);
  return found == result.loss_causes.end() ? LossCauses{} : found->second;
}

struct TransferTally {
  std::uint64_t count = 0;
  std::uint64_t unfinished = 0;
  Time last_end = kNever;
};

std::vector<TransferTally> tally_transfers(const RunResult& result) {
  std::vector<TransferTally> tallies(result.flows.size());
  for (const TransferRecord& transfer : result.transfers) {
    TransferTally& tally = tallies[index(transfer.flow)];
    ++tally.count;
    tally.unfinished += transfer.end == kNever ? 1 : 0;
    tally.last_end = transfer.end;
  }
  return tallies;
}

std::optional<Time> time_to_complete(Time start, Time end) {
  return end == kNever ? std::nullopt : std::optional(end - start);
}

constexpr auto kPeriodColumns = std::to_array<Column<SeriesPeriod>>({
    {"start_s", [](auto& period) { return period.start; }},
    {"end_s", [](auto& period) { return period.end; }},
});

double goodput_of(const CountedFlow& flow) {
  const double bits = 8 * static_cast<double>(flow.counters.received_bytes);
  return flow.span > Time{} ? bits / to_seconds(flow.span) : 0.0;
}

constexpr auto kCountedFlowColumns = std::to_array<Column<CountedFlow>>({
    {"flow", [](auto& flow) { return flow.name; }},
    {"sent_packets", [](auto& flow) { return flow.counters.sent_packets; }},
    {"received_packets", [](auto& flow) { return flow.counters.received_packets; }},
    {"lost_packets", [](auto& flow) { return flow.counters.lost_packets; }},
    {"received_bytes", [](auto& flow) { return flow.counters.received_bytes; }},
    {"mean_delay_s",
     [](auto& flow) {
       return seconds_per_packet(flow.counters.delay, flow.counters.received_packets);
     }},
    {"goodput_bps", [](auto& flow) { return goodput_of(flow); }},
});

/// What only the whole run tells of a flow.
struct FinishedFlow {
  std::optional<Time> completion;
  std::string_view from;
  std::string_view to;
  TransferTally transfers;
  LossCauses lost;
};

constexpr auto kFinishedFlowColumns = std::to_array<Column<FinishedFlow>>({
    {"completion_s", [](auto& flow) { return flow.completion; }},
    {"from", [](auto& flow) { return flow.from; }},
    {"to", [](auto& flow) { return flow.to; }},
    {"transfers", [](auto& flow) { return flow.transfers.count; }},
    {"unfinished_transfers", [](auto& flow) { return flow.transfers.unfinished; }},
    {"lost_no_route", [](auto& flow) { return flow.lost.no_route; }},
    {"lost_ttl", [](auto& flow) { return flow.lost.ttl_expired; }},
    {"lost_link_down", [](auto& flow) { return flow.lost.link_down; }},
});

constexpr auto kCountedArcColumns = std::to_array<Column<CountedArc>>({
    {"from", [](auto& row) { return node_field(row.scenario, row.scenario.tail(row.arc)); }},
    {"to", [](auto& row) { return node_field(row.scenario, row.scenario.head(row.arc)); }},
    {"sent_packets", [](auto& row) { return row.counters.sent_packets; }},
    {"dropped_packets", [](auto& row) { return row.counters.dropped_packets; }},
    {"utilization", [](auto& row) { return to_seconds(row.counters.busy) / to_seconds(row.span); }},
    {"lost_packets", [](auto& row) { return row.counters.lost_packets; }},
    {"marked_packets", [](auto& row) { return row.counters.marked_packets; }},
    {"mean_queue_delay_s",
     [](auto& row) { return seconds_per_packet(row.counters.waited, row.counters.sent_packets); }},
    {"link", [](auto& row) { return link_of(row.arc); }},
});

struct TransferRow {
  const Scenario& scenario;
  const FlowSpec& flow;
  const TransferRecord& transfer;
};

constexpr auto kTransferColumns = std::to_array<Column<TransferRow>>({
    {"flow", [](auto& row) { return std::string_view(row.flow.name); }},
    {"transfer", [](auto& row) { return row.transfer.number; }},
    {"from", [](auto& row) { return node_field(row.scenario, row.flow.from); }},
    {"to", [](auto& row) { return node_field(row.scenario, row.flow.to); }},
    {"start_s", [](auto& row) { return row.transfer.start; }},
    {"bytes", [](auto& row) { return row.transfer.bytes; }},
    {"response_bytes", [](auto& row) { return row.transfer.response_bytes; }},
    {"completion_s",
     [](auto& row) { return time_to_complete(row.transfer.start, row.transfer.end); }},
});

constexpr auto kIntervalColumns = std::to_array<Column<IntervalRecord>>({
    {"start_s", [](auto& interval) { return interval.start; }},
    {"end_s", [](auto& interval) { return interval.end; }},
    {"iterations", [](auto& interval) { return interval.iterations; }},
    {"residual", [](auto& interval) { return interval.residual; }},
    {"converged", [](auto& interval) { return interval.converged; }},
});

}  // namespace

void write_flows_table(const Scenario& scenario, const RunResult& result, std::ostream& out) {
  CsvWriter<CountedFlow, FinishedFlow> table(out, kCountedFlowColumns, kFinishedFlowColumns);
  const auto tallies = tally_transfers(result);
  for (std::size_t i = 0; i < scenario.flows.size(); ++i) {
    const FlowSpec& flow = scenario.flows[i];
    const Traffic traffic = scenario.traffic_of(id_at<FlowId>(i));
    const bool is_one_transfer = traffic.profile->type == FlowType::kTcp;
    const auto completion =
        time_to_complete(traffic.start, is_one_transfer ? tallies[i].last_end : kNever);
    const Time on =
        i < scenario.own_flow_count() ? traffic.stop - traffic.start : scenario.duration;
    table.add(
        CountedFlow{flow.name, result.flows[i], completion.value_or(on)},
        FinishedFlow{completion, node_field(scenario, flow.from), node_field(scenario, flow.to),
                     tallies[i], loss_causes_of(result, id_at<FlowId>(i))});
  }
}

void write_links_table(const Scenario& scenario, const RunResult& result, std::ostream& out) {
  CsvWriter<CountedArc> table(out, kCountedArcColumns);
  for (std::size_t i = 0; i < scenario.wired_arc_count(); ++i) {
    table.add(CountedArc{scenario, id_at<ArcId>(i), result.arcs[i], scenario.duration});
  }
}

void write_transfers_table(const Scenario& scenario, const RunResult& result, std::ostream& out) {
  CsvWriter<TransferRow> table(out, kTransferColumns);
  for (const TransferRecord& transfer : result.transfers) {
    table.add(TransferRow{scenario, scenario.flows[index(transfer.flow)], transfer});
  }
}

IntervalsTable::IntervalsTable(std::ostream& out) : table_(out, kIntervalColumns) {}

void IntervalsTable::add(const IntervalRecord& interval) {
  table_.add(interval);
}

SeriesTables::SeriesTables(const Scenario& scenario, std::ostream& flows_out,
                           std::ostream& links_out)
    : scenario_(scenario),
      flows_(flows_out, kPeriodColumns, kCountedFlowColumns),
      links_(links_out, kPeriodColumns, kCountedArcColumns) {}

void SeriesTables::add(Time start, Time end, std::span<const FlowCounters> flows,
                       std::span<const ArcCounters> arcs) {
  flows_.set(SeriesPeriod{start, end});
  links_.set(SeriesPeriod{start, end});
  for (std::size_t i = 0; i < flows.size(); ++i) {
    if (flows[i] != FlowCounters{}) {
      flows_.add(CountedFlow{scenario_.flows[i].name, flows[i], end - start});
    }
  }
  for (std::size_t i = 0; i < scenario_.wired_arc_count(); ++i) {
    if (arcs[i] != ArcCounters{}) {
      links_.add(CountedArc{scenario_, id_at<ArcId>(i), arcs[i], end - start});
    }
  }
}

}  // namespace fedsim
