#include "scenarios/load/read/traces.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <map>

#include "common/text/csv.hpp"
#include "common/text/printable.hpp"
#include "common/units/quantities.hpp"
#include "scenarios/load/read/values.hpp"

namespace fedsim {
namespace {

TracedTransfer read_traced_transfer(Time start, const YamlNode& bytes, const YamlNode* response) {
  TracedTransfer transfer{.start = start};
  read_size(transfer.bytes, bytes, 1, kMaxTransferBytes);
  if (response != nullptr) {
    read_size(transfer.response_bytes, *response, 0, kMaxTransferBytes);
  }
  return transfer;
}

void set_trace(std::vector<TracedTransfer> trace, const YamlNode& map, FlowSettings& settings) {
  if (const YamlNode* type = map.find("type");
      type != nullptr && settings.profile.type != FlowType::kTransfers) {
    type->fail("a flow that replays a trace has the type transfers");
  }
  std::ranges::stable_sort(trace, {}, &TracedTransfer::start);
  trace.shrink_to_fit();
  settings.profile.type = FlowType::kTransfers;
  settings.profile.trace = std::move(trace);
}

struct TracedFlow {
  FlowSpec flow;
  Place first_row;
  std::vector<TracedTransfer> transfers;
};

/// Groups the rows of a trace file into flows, in the order in which they first appear.
class TraceFileReader {
 public:
  TraceFileReader(NamedFile& file, const Reading& reading)
      : reading_(reading),
        path_(file.path),
        table_(std::move(file.text), file.path),
        from_(table_.column("from")),
        to_(table_.column("to")),
        start_(table_.column("start_s")),
        bytes_(table_.column("bytes")),
        flow_(table_.find_column("flow")),
        response_(table_.find_column("response_bytes")) {}

  std::vector<TracedFlow> read() {
    while (table_.next_row()) {
      const YamlNode response = cell(response_);
      flow_of_row().transfers.push_back(
          read_traced_transfer(cell(start_).parse(parse_seconds), cell(bytes_),
                               response.text.empty() ? nullptr : &response));
    }
    return std::move(flows_);
  }

 private:
  [[nodiscard]] YamlNode cell(std::optional<std::size_t> column) const {
    if (!column) {
      return {};
    }
    return {YamlNode::Kind::kScalar,
            {&path_, static_cast<std::uint32_t>(table_.line())},
            table_.header()[*column],
            table_.field(*column)};
  }

  TracedFlow& flow_of_row() {
    const YamlNode from = cell(from_);
    FlowSpec flow{cell(flow_).text, reading_.node_named(from), reading_.node_named(cell(to_))};
    if (flow.name.empty()) {
      flow.name = from.text + "-to-" + table_.field(to_);
    }
    const auto [known, is_new] = positions_.try_emplace(flow.name, flows_.size());
    if (is_new) {
      flows_.push_back({flow, from.place});
    }
    TracedFlow& traced = flows_[known->second];
    if (traced.flow.from != flow.from || traced.flow.to != flow.to) {
      table_.fail(fmt::format("flow '{}' ran between other nodes on line {}", printable(flow.name),
                              traced.first_row.line));
    }
    return traced;
  }

  const Reading& reading_;
  const std::string& path_;
  CsvReader table_;
  std::size_t from_;
  std::size_t to_;
  std::size_t start_;
  std::size_t bytes_;
  std::optional<std::size_t> flow_;
  std::optional<std::size_t> response_;
  std::vector<TracedFlow> flows_;
  std::map<std::string, std::size_t> positions_;
};

}  // namespace

void read_trace(const YamlNode& value, FlowList& flows) {
  FlowSettings shared = flows.defaults;
  if (value.is_map()) {
    read_keys(value, flow_setting_keys(), shared, flow_file_keys());
  }
  NamedFile file = flows.reading.read_file(value.is_map() ? value.member("file") : value);
  for (TracedFlow& traced : TraceFileReader(file, flows.reading).read()) {
    FlowSettings settings = shared;
    set_trace(std::move(traced.transfers), value, settings);
    check_flow_keys(value, settings);
    traced.flow.traffic = flows.maker.make(std::move(settings), value);
    flows.add(std::move(traced.flow), {.place = traced.first_row});
  }
}

void read_inline_trace(const YamlNode& list, const YamlNode& entry, FlowSettings& settings) {
  std::vector<TracedTransfer> trace;
  list.for_each_entry([&trace](const YamlNode& row) {
    const std::vector<YamlNode> values =
        row.tuple(2, 3, "[start, bytes] or [start, bytes, response bytes]");
    trace.push_back(read_traced_transfer(read_time(values[0]), values[1],
                                         values.size() == 3 ? &values[2] : nullptr));
  });
  if (trace.empty()) {
    list.fail("has no transfers");
  }
  set_trace(std::move(trace), entry, settings);
}

}  // namespace fedsim
