#include "coordinator/results/captures/capture_files.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>
#include <optional>
#include <string>
#include <tuple>

#include "common/net/network_bytes.hpp"
#include "coordinator/results/captures/ip_packet.hpp"
#include "coordinator/results/captures/stream_ends.hpp"
#include "coordinator/results/routing/router_files.hpp"
#include "coordinator/store/csv_writer.hpp"
#include "coordinator/store/result_format.hpp"

namespace fedsim {
namespace {

std::string pcap_heading() {
  constexpr std::uint32_t kNanosecondMagic = 0xa1b23c4d;
  constexpr std::uint32_t kSnapLength = 0xffff;
  constexpr std::uint32_t kRawIpLink = 101;
  return NetworkBytes()
      .add(kNanosecondMagic, std::uint16_t{2}, std::uint16_t{4}, std::uint64_t{0}, kSnapLength,
           kRawIpLink)
      .bytes();
}

std::string pcap_record(const Scenario& scenario, const CapturedPacket& packet) {
  const IpPacket encoded = encode_ip_packet(scenario, packet);
  return NetworkBytes()
             .add(static_cast<std::uint32_t>(packet.time / 1s),
                  static_cast<std::uint32_t>(packet.time % 1s / 1ns),
                  static_cast<std::uint32_t>(encoded.bytes.size()),
                  static_cast<std::uint32_t>(encoded.length))
             .bytes() +
         encoded.bytes;
}

/// Stops when one direction reaches the limit, so that the file has both to its end. Returns
/// whether it did.
bool write_pcap(const Scenario& scenario, std::vector<const CapturedPacket*>& packets,
                std::uint32_t limit, ResultFolder& folder, const std::filesystem::path& name) {
  constexpr std::size_t kPieceBytes = 1 << 20;
  std::ranges::sort(packets, {}, [](const CapturedPacket* packet) {
    return std::tie(packet->time, packet->stream);
  });
  std::string bytes = pcap_heading();
  std::array<std::uint32_t, 2> counts{};
  bool is_full = false;
  for (std::size_t at = 0; at < packets.size() && !is_full; ++at) {
    bytes += pcap_record(scenario, *packets[at]);
    if (bytes.size() >= kPieceBytes) {
      folder.append(name, bytes);
      bytes.clear();
    }
    is_full = ++counts.at(index(packets[at]->stream.arc) % 2) == limit;
  }
  folder.append(name, bytes);
  return is_full;
}

std::string tcp_flag_letters(std::uint8_t flags) {
  constexpr std::string_view kLetters = "SFREC";  // In the order of Segment::Flag.
  std::string letters;
  for (std::size_t bit = 0; bit < kLetters.size(); ++bit) {
    letters.append(flags >> bit & 1U, kLetters[bit]);
  }
  return letters;
}

struct RecordedStream {
  const Scenario& scenario;
  const PacketStream& stream;
  const StreamRecord& record;
  StreamEnds ends;

  [[nodiscard]] bool is(PacketStream::Kind kind) const { return stream.kind == kind; }
  [[nodiscard]] std::string_view name_of(NodeId node) const {
    return scenario.nodes[index(node)].name;
  }
  [[nodiscard]] std::string_view flow() const {
    return is(PacketStream::Kind::kSession) ? std::string_view()
                                            : scenario.flows[stream.sender].name;
  }
  [[nodiscard]] std::optional<std::uint32_t> port_of(const StreamEnd& end) const {
    return is(PacketStream::Kind::kReplayedTcp) ? std::nullopt
                                                : std::optional<std::uint32_t>(end.port);
  }
};

constexpr auto kFlowRecordColumns = std::to_array<Column<RecordedStream>>({
    {"from", [](auto& row) { return row.name_of(row.scenario.tail(row.stream.arc)); }},
    {"to", [](auto& row) { return row.name_of(row.scenario.head(row.stream.arc)); }},
    {"link", [](auto& row) { return link_of(row.stream.arc); }},
    {"flow", [](auto& row) { return row.flow(); }},
    {"protocol", [](auto& row) { return row.is(PacketStream::Kind::kUdp) ? "udp" : "tcp"; }},
    {"source", [](auto& row) { return format_address(row.ends.source.address); }},
    {"source_port", [](auto& row) { return row.port_of(row.ends.source); }},
    {"destination", [](auto& row) { return format_address(row.ends.destination.address); }},
    {"destination_port", [](auto& row) { return row.port_of(row.ends.destination); }},
    {"first_s", [](auto& row) { return row.record.first; }},
    {"last_s", [](auto& row) { return row.record.last; }},
    {"packets", [](auto& row) { return row.record.packets; }},
    {"bytes", [](auto& row) { return row.record.bytes; }},
    {"tcp_flags", [](auto& row) { return tcp_flag_letters(row.record.flags); }},
});

void write_flow_records(const Scenario& scenario, const Captures& captures, std::ostream& out) {
  CsvWriter<RecordedStream> table(out, kFlowRecordColumns);
  for (const auto& [stream, record] : captures.records) {
    table.add(RecordedStream{scenario, stream, record, ends_of_stream(scenario, stream)});
  }
}

}  // namespace

std::vector<std::filesystem::path> write_captures(const Scenario& scenario,
                                                  const Captures& captures, ResultFolder& folder,
                                                  const std::filesystem::path& subfolder) {
  std::map<std::size_t, std::vector<const CapturedPacket*>> packets_of_link;
  for (const CapturedPacket& packet : captures.packets) {
    packets_of_link[link_of(packet.stream.arc)].push_back(&packet);
  }
  std::vector<std::filesystem::path> full;
  bool has_netflow = false;
  for (std::size_t at = 0; at < scenario.links.size(); ++at) {
    const LinkSpec& link = scenario.links[at];
    has_netflow = has_netflow || link.properties.has_netflow;
    if (link.properties.pcap_packets == 0) {
      continue;
    }
    const std::filesystem::path name =
        subfolder / kPcapFolder /
        fmt::format("{}-{}-{}.pcap", at, router_file_stem(scenario, link.a),
                    router_file_stem(scenario, link.b));
    if (write_pcap(scenario, packets_of_link[at], link.properties.pcap_packets, folder, name)) {
      full.push_back(name);
    }
  }
  if (has_netflow) {
    write_flow_records(scenario, captures, folder.add(subfolder / kFlowRecordsFile));
  }
  return full;
}

}  // namespace fedsim
