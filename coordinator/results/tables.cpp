#include "coordinator/results/tables.hpp"

#include <string>
#include <tuple>

namespace fedsim {
namespace {

constexpr std::string_view kPeriodColumns = "start_s,end_s,";

constexpr std::string_view kFlowCounterColumns =
    "flow,sent_packets,received_packets,lost_packets,received_bytes,mean_delay_s,goodput_bps";

constexpr std::string_view kArcCounterColumns =
    "from,to,sent_packets,dropped_packets,utilization,lost_packets,marked_packets,"
    "mean_queue_delay_s,link";

std::optional<double> seconds_per_packet(const TimeSum& sum, std::uint64_t packets) {
  return packets > 0 ? std::optional(sum.seconds() / static_cast<double>(packets)) : std::nullopt;
}

std::string_view node_field(const Scenario& scenario, NodeId node) {
  return scenario.nodes[index(node)].name;
}

/// The values of kFlowCounterColumns, for counters gathered over `span`.
auto flow_fields(const FlowSpec& flow, const FlowCounters& counters, Time span) {
  const double bits = 8 * static_cast<double>(counters.received_bytes);
  return std::tuple(std::string_view(flow.name), counters.sent_packets, counters.received_packets,
                    counters.lost_packets, counters.received_bytes,
                    seconds_per_packet(counters.delay, counters.received_packets),
                    span > Time{} ? bits / to_seconds(span) : 0.0);
}

/// The values of kArcCounterColumns, for counters gathered over `span`.
auto arc_fields(const Scenario& scenario, ArcId arc, const ArcCounters& counters, Time span) {
  return std::tuple(node_field(scenario, scenario.tail(arc)),
                    node_field(scenario, scenario.head(arc)), counters.sent_packets,
                    counters.dropped_packets, to_seconds(counters.busy) / to_seconds(span),
                    counters.lost_packets, counters.marked_packets,
                    seconds_per_packet(counters.waited, counters.sent_packets), link_of(arc));
}

auto loss_fields(const RunResult& result, FlowId flow) {
  const auto found = result.loss_causes.find(flow);
  const LossCauses lost = found == result.loss_causes.end() ? LossCauses{} : found->second;
  return std::tuple(lost.no_route, lost.ttl_expired, lost.link_down);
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

}  // namespace

void write_flows_table(const Scenario& scenario, const RunResult& result, std::ostream& out) {
  CsvWriter table(out, std::string(kFlowCounterColumns) +
                           ",completion_s,from,to,transfers,unfinished_transfers,"
                           "lost_no_route,lost_ttl,lost_link_down");
  const auto tallies = tally_transfers(result);
  for (std::size_t i = 0; i < scenario.flows.size(); ++i) {
    const FlowSpec& flow = scenario.flows[i];
    const Traffic traffic = scenario.traffic_of(id_at<FlowId>(i));
    const bool is_one_transfer = traffic.profile->type == FlowType::kTcp;
    const auto completion =
        time_to_complete(traffic.start, is_one_transfer ? tallies[i].last_end : kNever);
    const Time on =
        i < scenario.own_flow_count() ? traffic.stop - traffic.start : scenario.duration;
    table.joined_row(
        flow_fields(flow, result.flows[i], completion.value_or(on)),
        std::tuple(completion, node_field(scenario, flow.from), node_field(scenario, flow.to),
                   tallies[i].count, tallies[i].unfinished),
        loss_fields(result, id_at<FlowId>(i)));
  }
}

void write_links_table(const Scenario& scenario, const RunResult& result, std::ostream& out) {
  CsvWriter table(out, kArcCounterColumns);
  for (std::size_t i = 0; i < scenario.wired_arc_count(); ++i) {
    table.joined_row(arc_fields(scenario, id_at<ArcId>(i), result.arcs[i], scenario.duration));
  }
}

void write_transfers_table(const Scenario& scenario, const RunResult& result, std::ostream& out) {
  CsvWriter table(out, "flow,transfer,from,to,start_s,bytes,response_bytes,completion_s");
  for (const TransferRecord& transfer : result.transfers) {
    const FlowSpec& flow = scenario.flows[index(transfer.flow)];
    table.row(flow.name, transfer.number, node_field(scenario, flow.from),
              node_field(scenario, flow.to), transfer.start, transfer.bytes,
              transfer.response_bytes, time_to_complete(transfer.start, transfer.end));
  }
}

IntervalsTable::IntervalsTable(std::ostream& out)
    : table_(out, "start_s,end_s,iterations,residual,converged") {}

void IntervalsTable::add(const IntervalRecord& interval) {
  table_.row(interval.start, interval.end, interval.iterations, interval.residual,
             interval.converged ? "true" : "false");
}

SeriesTables::SeriesTables(const Scenario& scenario, std::ostream& flows_out,
                           std::ostream& links_out)
    : scenario_(scenario),
      flows_(flows_out, std::string(kPeriodColumns).append(kFlowCounterColumns)),
      links_(links_out, std::string(kPeriodColumns).append(kArcCounterColumns)) {}

void SeriesTables::add(Time start, Time end, std::span<const FlowCounters> flows,
                       std::span<const ArcCounters> arcs) {
  const std::tuple period(start, end);
  for (std::size_t i = 0; i < flows.size(); ++i) {
    if (flows[i] != FlowCounters{}) {
      flows_.joined_row(period, flow_fields(scenario_.flows[i], flows[i], end - start));
    }
  }
  for (std::size_t i = 0; i < scenario_.wired_arc_count(); ++i) {
    if (arcs[i] != ArcCounters{}) {
      links_.joined_row(period, arc_fields(scenario_, id_at<ArcId>(i), arcs[i], end - start));
    }
  }
}

}  // namespace fedsim
