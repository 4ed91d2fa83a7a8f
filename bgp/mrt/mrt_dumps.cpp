#include "bgp/mrt/mrt_dumps.hpp"

#include "bgp/mrt/update_encoding.hpp"

namespace fedsim {
namespace {

struct DumpRecordKind {
  std::uint16_t type = 0;
  std::uint16_t subtype = 0;
};

constexpr DumpRecordKind kDumpPeerIndex{13, 1};
constexpr DumpRecordKind kDumpIpv4Rib{13, 2};
constexpr DumpRecordKind kDumpTimedMessage{17, 4};
constexpr DumpRecordKind kDumpTimedStateChange{17, 5};

std::uint32_t dump_seconds(Time time) {
  return static_cast<std::uint32_t>(time / 1s);
}

std::string dump_record(Time at, DumpRecordKind kind, const NetworkBytes& body) {
  return NetworkBytes()
      .add(dump_seconds(at), kind.type, kind.subtype, static_cast<std::uint32_t>(body.size()), body)
      .bytes();
}

NetworkBytes dump_peer_index(const TableView& view) {
  constexpr std::uint8_t kIpv4WithLongAs = 2;
  constexpr std::uint16_t kViewNameLength = 0;
  std::vector<Address> ids(view.neighbors.size());
  for (const TableEntry& entry : view.entries) {
    if (entry.neighbor != TableEntry::kOwn) {
      ids[entry.neighbor] = entry.neighbor_id;
    }
  }
  NetworkBytes body;
  body.add(view.router_id, kViewNameLength, two_byte_count(ids.size() + 1, "peers"));
  body.add(kIpv4WithLongAs, view.router_id, Address{}, AsNumber{0});
  for (std::size_t i = 0; i < ids.size(); ++i) {
    body.add(kIpv4WithLongAs, ids[i], view.neighbors[i].address, view.neighbors[i].remote_as);
  }
  return body;
}

}  // namespace

std::string mrt_table_dump(const TableView& view) {
  std::string file = dump_record(view.at, kDumpPeerIndex, dump_peer_index(view));
  std::uint32_t sequence = 0;
  for (auto entry = view.entries.begin(); entry != view.entries.end(); ++sequence) {
    const Prefix prefix = entry->prefix;
    NetworkBytes paths;
    std::size_t count = 0;
    for (; entry != view.entries.end() && entry->prefix == prefix; ++entry, ++count) {
      const std::uint32_t peer = entry->neighbor == TableEntry::kOwn ? 0 : entry->neighbor + 1;
      paths.add(static_cast<std::uint16_t>(peer), dump_seconds(entry->since),
                encode_path_attributes(*entry->attributes));
    }
    file +=
        dump_record(view.at, kDumpIpv4Rib,
                    NetworkBytes().add(sequence, prefix, two_byte_count(count, "paths"), paths));
  }
  return file;
}

std::string mrt_session_record(const SessionRecord& record) {
  constexpr std::uint16_t kNoInterface = 0;
  constexpr std::uint16_t kIpv4Family = 1;
  constexpr std::uint16_t kIdleState = 1;
  constexpr std::uint16_t kOpenSentState = 4;
  constexpr std::uint16_t kOpenConfirmState = 5;
  constexpr std::uint16_t kEstablishedState = 6;

  const Peering& peering = record.peering;
  NetworkBytes body;
  body.add(static_cast<std::uint32_t>(record.at % 1s / 1us), peering.remote_as, peering.local_as,
           kNoInterface, kIpv4Family, peering.address, peering.local_address);
  if (const auto* update = std::get_if<UpdateMessage>(&record.news)) {
    return dump_record(record.at, kDumpTimedMessage, body.add(encode_update_message(*update)));
  }
  const auto& turn = std::get<SessionTurn>(record.news);
  if (turn.is_up()) {
    body.add(kOpenConfirmState, kEstablishedState);
  } else {
    body.add(turn.was_up ? kEstablishedState : kOpenSentState, kIdleState);
  }
  return dump_record(record.at, kDumpTimedStateChange, body);
}

}  // namespace fedsim
