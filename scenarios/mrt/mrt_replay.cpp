#include "scenarios/mrt/mrt_replay.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>

#include "scenarios/mrt/mrt_records.hpp"
#include "scenarios/mrt/replay_builder.hpp"

namespace fedsim {
namespace {

// The numbers of RFC 6396 and RFC 8050.
enum class RecordedBgpForm : std::uint32_t {
  kStateChange = 0,
  kMessage = 1,
  kMessageAs4 = 4,
  kStateChangeAs4 = 5,
  kMessageAddPath = 8,
  kMessageAs4AddPath = 9,
};
enum class RecordedTableForm : std::uint32_t {
  kPeerIndex = 1,
  kIpv4Unicast = 2,
  kGeneric = 6,
  kPeerPositions = 7,
  kIpv4UnicastAddPath = 8,
  kGenericAddPath = 12,
};

/// Reads the records that matter into a ReplayBuilder, and counts the others.
class MrtInterpreter {
 public:
  MrtInterpreter(const ReplayRequest& request, const RouterConfig& config)
      : request_(request), builder_(request, config) {}

  void read(const MrtRecord& record) {
    first_at_ = first_at_.value_or(record.at);
    latest_at_ = std::max(latest_at_, record.at);
    const FieldReader fields(record.body, "the record");
    if (record.type == MrtRecord::Type::kBgp) {
      begin_update();
      is_in_table_ = false;
      read_bgp(id_at<RecordedBgpForm>(record.subtype), fields);
    } else if (record.type == MrtRecord::Type::kTableDump) {
      enter_table(false);
      read_old_table_entry(record.subtype, fields);
    } else if (record.type == MrtRecord::Type::kTableDumpV2) {
      const auto form = id_at<RecordedTableForm>(record.subtype);
      enter_table(form == RecordedTableForm::kPeerIndex);
      read_table(form, fields);
    } else {
      ++other_types_;
    }
  }

  MrtReplay finish() {
    MrtReplay replay = builder_.finish();
    std::vector<std::string> counts;
    const auto count = [&](std::uint64_t records, std::string_view kind) {
      if (records > 0) {
        counts.push_back(fmt::format("{} record{} {}", records, records == 1 ? "" : "s", kind));
      }
    };
    count(other_families_, "of other address families than IPv4 unicast");
    count(other_messages_, "of other BGP messages than UPDATE");
    count(other_types_, "of other types");
    if (!counts.empty()) {
      replay.skipped = fmt::format("skipped {}", fmt::join(counts, ", "));
    }
    return replay;
  }

 private:
  using Peer = ReplayBuilder::Peer;
  static constexpr std::uint32_t kIpv4Family = 1;
  static constexpr std::uint32_t kIpv6Family = 2;

  void begin_update() {
    const std::chrono::duration<double> since_first = latest_at_ - *first_at_;
    const Time at = request_.start + from_seconds(since_first.count() / request_.speed);
    if (at > kMaxTime) {
      throw InputError(fmt::format(
          "it is {:.0f} s younger than the first record, and would be played after the longest run",
          since_first.count()));
    }
    builder_.begin_update(at);
  }

  /// A table takes a while to write, but is played in one moment.
  void enter_table(bool is_new) {
    if (!std::exchange(is_in_table_, true) || is_new) {
      begin_update();
    }
  }

  void read_bgp(RecordedBgpForm form, FieldReader fields) {
    using Form = RecordedBgpForm;
    const auto is_among = [form](auto... forms) { return ((form == forms) || ...); };
    const bool is_state_change = is_among(Form::kStateChange, Form::kStateChangeAs4);
    const bool has_path_ids = is_among(Form::kMessageAddPath, Form::kMessageAs4AddPath);
    const std::size_t as_size =
        is_among(Form::kMessageAs4, Form::kStateChangeAs4, Form::kMessageAs4AddPath) ? 4 : 2;
    // Zebra writes the state of a peer that never connected without any addresses.
    const bool lacks_peer = is_state_change && fields.rest().size() == 2 * as_size + 4;
    if (lacks_peer ||
        !(is_state_change || has_path_ids || is_among(Form::kMessage, Form::kMessageAs4))) {
      ++other_types_;
      return;
    }
    const AsNumber as_number = fields.number(as_size);
    fields.bytes(as_size + 2);  // The local AS and interface.
    const std::uint32_t family = fields.number(2);
    if (family != kIpv4Family && family != kIpv6Family) {
      throw InputError(fmt::format("its peer has the unknown address family {}", family));
    }
    const std::size_t address_size = family == kIpv4Family ? 4 : 16;
    Peer& peer = builder_.peer(fields.bytes(address_size), as_number);
    fields.bytes(address_size);  // The local address.
    if (peer.is_chosen && is_state_change) {
      read_state_change(peer, fields);
    } else if (peer.is_chosen) {
      read_message(peer, fields, as_size, has_path_ids);
    }
  }

  void read_state_change(Peer& peer, FieldReader fields) {
    constexpr std::uint32_t kEstablished = 6;
    const std::uint32_t before = fields.number(2);
    const std::uint32_t after = fields.number(2);
    fields.expect_end();
    if (before == kEstablished && after != kEstablished) {
      builder_.end_session(peer);
    }
  }

  void read_message(Peer& peer, FieldReader fields, std::size_t as_size, bool has_path_ids) {
    constexpr std::uint32_t kUpdate = 2;
    const std::size_t size = fields.rest().size();
    if (fields.bytes(16).find_first_not_of('\xff') != std::string_view::npos) {
      throw InputError("its BGP message does not start with the marker");
    }
    if (const std::uint32_t length = fields.number(2); length != size) {
      throw InputError(fmt::format("its BGP message claims {} bytes, and has {}", length, size));
    }
    if (fields.number(1) != kUpdate) {
      ++other_messages_;
      return;
    }
    const std::string_view withdrawn = fields.bytes(fields.number(2));
    const RecordedAttributes recorded =
        read_recorded_attributes(fields.counted(2, "the list of attributes"), as_size);
    other_families_ += recorded.has_other_family ? 1 : 0;
    const auto set_routes = [&](std::string_view list, std::optional<Address> next_hop) {
      const auto attributes =
          next_hop && !list.empty() ? builder_.share(peer, recorded, *next_hop) : nullptr;
      for (FieldReader routes(list, "a list of prefixes"); !routes.empty();) {
        const auto path_id = has_path_ids ? std::optional(routes.number(4)) : std::nullopt;
        builder_.set_route(peer, {routes.prefix(), path_id}, attributes);
      }
    };
    set_routes(withdrawn, std::nullopt);
    set_routes(recorded.unreached, std::nullopt);
    set_routes(fields.rest(), recorded.path.next_hop);
    set_routes(recorded.reached, recorded.reached_by);
  }

  void add_table_route(Peer& peer, RecordedRoute route, FieldReader& fields, std::size_t as_size) {
    const FieldReader list = fields.counted(2, "the list of attributes");
    if (peer.is_chosen) {
      const RecordedAttributes recorded = read_recorded_attributes(list, as_size);
      const Address next_hop =
          recorded.path.next_hop == Address{} ? recorded.reached_by : recorded.path.next_hop;
      builder_.set_route(peer, route, builder_.share(peer, recorded, next_hop));
    }
  }

  void read_old_table_entry(std::uint32_t family, FieldReader fields) {
    if (family != kIpv4Family) {
      ++other_families_;
      return;
    }
    fields.bytes(4);  // The view and the sequence number.
    const Address network = fields.address();
    const Prefix prefix = Prefix::around(network, fields.prefix_length());
    fields.bytes(5);  // The status, and when the route came.
    const std::string_view address = fields.bytes(4);
    Peer& peer = builder_.peer(address, fields.number(2));
    add_table_route(peer, {.prefix = prefix}, fields, 2);
    fields.expect_end();
  }

  void read_table(RecordedTableForm form, FieldReader fields) {
    using Form = RecordedTableForm;
    if (form == Form::kPeerIndex) {
      read_peer_index(fields);
    } else if (form < Form::kPeerIndex || form == Form::kPeerPositions ||
               form > Form::kGenericAddPath) {
      ++other_types_;
    } else {
      fields.bytes(4);  // The sequence number.
      const bool is_generic = form == Form::kGeneric || form == Form::kGenericAddPath;
      if (is_generic ? read_is_ipv4_unicast(fields)
                     : form == Form::kIpv4Unicast || form == Form::kIpv4UnicastAddPath) {
        read_table_entries(form, fields);
      } else {
        ++other_families_;
      }
    }
  }

  void read_peer_index(FieldReader fields) {
    fields.bytes(4);                 // The collector's id.
    fields.bytes(fields.number(2));  // The name of the view.
    indexed_peers_.resize(fields.number(2));
    for (Peer*& peer : indexed_peers_) {
      const std::uint32_t flags = fields.number(1);
      fields.bytes(4);  // Its router id.
      const std::string_view address = fields.bytes((flags & 1U) != 0 ? 16 : 4);
      peer = &builder_.peer(address, fields.number((flags & 2U) != 0 ? 4 : 2));
    }
    fields.expect_end();
  }

  void read_table_entries(RecordedTableForm form, FieldReader fields) {
    RecordedRoute route;
    if (form == RecordedTableForm::kGenericAddPath) {
      route.path_id = fields.number(4);
    }
    route.prefix = fields.prefix();
    for (std::uint32_t left = fields.number(2); left > 0; --left) {
      const std::uint32_t place = fields.number(2);
      if (place >= indexed_peers_.size()) {
        throw InputError(fmt::format("it names peer {}, and the peer index before it has {} peers",
                                     place, indexed_peers_.size()));
      }
      fields.bytes(4);  // When the route came.
      if (form == RecordedTableForm::kIpv4UnicastAddPath) {
        route.path_id = fields.number(4);
      }
      add_table_route(*indexed_peers_[place], route, fields, 4);
    }
    fields.expect_end();
  }

  const ReplayRequest& request_;
  ReplayBuilder builder_;
  std::vector<Peer*> indexed_peers_;
  std::optional<std::chrono::microseconds> first_at_;
  std::chrono::microseconds
      latest_at_{};  // A record that is older than the last is played with it.
  bool is_in_table_ = false;
  std::uint64_t other_families_ = 0;
  std::uint64_t other_messages_ = 0;
  std::uint64_t other_types_ = 0;
};

}  // namespace

MrtReplay read_mrt_replay(const ReplayRequest& request, const RouterConfig& config) {
  if (!(request.speed > 0)) {
    throw InputError("the speed of a replay must be above zero");
  }
  MrtInterpreter interpreter(request, config);
  for_each_mrt_record(request.file, [&](const MrtRecord& record) { interpreter.read(record); });
  try {
    return interpreter.finish();
  } catch (const InputError& error) {
    throw InputError(request.file.string(), 0, error.what());
  }
}

}  // namespace fedsim
