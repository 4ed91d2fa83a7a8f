#include "coordinator/results/programs/replay.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "coordinator/store/csv_writer.hpp"
#include "scenarios/load/load_scenario.hpp"
#include "scenarios/traffic/load_scaling.hpp"

namespace fedsim {
namespace {

class ReplayBuilder {
 public:
  explicit ReplayBuilder(const Scenario& live) : live_(live), replay_(live) {
    replay_.flows.resize(live.own_flow_count());
    replay_.programs.clear();
    replay_.program_flow_count = 0;
    replay_.time_ratio = 1;
    for (const FlowSpec& flow : replay_.flows) {
      names_.insert(flow.name);
    }
  }

  [[nodiscard]] const Scenario& replay() const { return replay_; }

  /// They come in order of start. Returns the flow that it has joined.
  const FlowSpec& add(const RecordedTransfer& record) {
    auto& known = traces_[record.flow];
    auto trace = std::ranges::find_if(
        known, [&](const auto& each) { return each.profile->tcp == record.tcp; });
    if (trace == known.end()) {
      const auto profile = std::make_shared<FlowProfile>(
          FlowProfile{.type = FlowType::kTransfers, .tcp = record.tcp});
      trace = known.insert(trace, {profile, add_flow(record.flow, "tcp", {profile})});
    }
    trace->profile->trace.push_back(record.transfer);
    return replay_.flows[trace->position];
  }

  void add(const RecordedBurst& burst) {
    const auto gaps = static_cast<std::int64_t>(burst.packets - 1);
    const Time interval =
        gaps > 0 ? std::max((burst.last - burst.first) / gaps, kMinFlowInterval) : Time{1s};
    add_flow(burst.flow, "udp",
             {.profile = udp_,
              .start = burst.first,
              .stop = burst.first + (gaps + 1) * interval,
              .interval = interval,
              .bytes = std::clamp<std::uint64_t>((burst.bytes + burst.packets / 2) / burst.packets,
                                                 1, kMaxPayloadBytes)});
  }

 private:
  struct Trace {
    std::shared_ptr<FlowProfile> profile;
    std::size_t position = 0;
  };

  std::size_t add_flow(FlowId id, std::string_view protocol, Traffic traffic) {
    const FlowSpec& pair = live_.flows.at(index(id));
    const std::string stem = fmt::format("{}:{}>{}", protocol, live_.nodes[index(pair.from)].name,
                                         live_.nodes[index(pair.to)].name);
    std::string name = stem;
    while (!names_.insert(name).second) {
      name = fmt::format("{}:{}", stem, ++repeats_[stem] + 1);
    }
    replay_.flows.push_back({name, pair.from, pair.to, std::move(traffic)});
    return replay_.flows.size() - 1;
  }

  const Scenario& live_;
  Scenario replay_;
  std::set<std::string> names_;
  std::map<std::string, std::size_t> repeats_;
  std::map<FlowId, std::vector<Trace>> traces_;
  std::shared_ptr<const FlowProfile> udp_ = std::make_shared<const FlowProfile>();
};

struct TraceRow {
  const Scenario& scenario;
  const FlowSpec& flow;
  const TracedTransfer& transfer;
};

constexpr auto kTraceColumns = std::to_array<Column<TraceRow>>({
    {"flow", [](auto& row) { return row.flow.name; }},
    {"from", [](auto& row) { return row.scenario.nodes[index(row.flow.from)].name; }},
    {"to", [](auto& row) { return row.scenario.nodes[index(row.flow.to)].name; }},
    {"start_s", [](auto& row) { return row.transfer.start; }},
    {"bytes", [](auto& row) { return row.transfer.bytes; }},
    {"response_bytes", [](auto& row) { return row.transfer.response_bytes; }},
});

}  // namespace

void write_replay(const Scenario& scenario, Recording recording, std::ostream& trace,
                  std::ostream& replay) {
  std::ranges::stable_sort(recording.transfers, {},
                           [](const RecordedTransfer& record) { return record.transfer.start; });
  std::ranges::stable_sort(recording.bursts, {}, &RecordedBurst::first);
  ReplayBuilder builder(scenario);
  CsvWriter<TraceRow> table(trace, kTraceColumns);
  for (const RecordedTransfer& record : recording.transfers) {
    table.add(TraceRow{scenario, builder.add(record), record.transfer});
  }
  for (const RecordedBurst& burst : recording.bursts) {
    builder.add(burst);
  }
  write_scenario(builder.replay(), replay);
}

}  // namespace fedsim
