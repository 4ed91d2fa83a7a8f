#include "domain_sim/models/traffic/tcp_hosts.hpp"

#include <algorithm>
#include <utility>

namespace fedsim {
namespace {

constexpr Direction kClient = Direction::kForward;
constexpr Direction kServer = Direction::kBack;

}  // namespace

TcpHosts::TcpHosts(const Layout& layout) : layout_(&layout) {
  const Slice& slice = layout.slice;
  for (std::uint32_t flow = 0; flow < slice.flows.size(); ++flow) {
    const SliceFlow& spec = slice.flows[flow];
    if (spec.has_loop()) {
      flows_.resize(slice.flows.size());
      flows_[flow].spec = &spec.traffic.profile->tcp;
      flows_[flow].control = &congestion_control(spec.traffic.profile->tcp.congestion);
      flows_[flow].schedule = TransferSchedule(spec, slice.seed);
    }
  }
}

bool TcpHosts::hosts(std::uint32_t flow, Direction side) const {
  return flow < flows_.size() && flows_[flow].spec != nullptr &&
         layout_->flows[flow].sends[index(side)];
}

void TcpHosts::start(Network& network, Time now) {
  for (std::uint32_t flow = 0; flow < flows_.size(); ++flow) {
    for (const Direction side : kDirections) {
      for (const auto handle : flows_[flow].sides[index(side)].entries()) {
        set_alarm({network, flow, side, now}, connections_[handle.slot]);
      }
    }
    if (hosts(flow, kClient)) {
      plan_next_transfer({network, flow, kClient, now});
      const Traffic& traffic = layout_->slice.flows[flow].traffic;
      if (traffic.profile->type == FlowType::kTcp && traffic.stop >= now &&
          traffic.stop < layout_->slice.duration) {
        network.events.push({.time = traffic.stop, .place = flow, .kind = EventKind::kStop});
      }
    }
  }
}

void TcpHosts::attach(LiveEnds& live, FlowId first) {
  const std::vector<SliceFlow>& flows = layout_->slice.flows;
  live_ = &live;
  first_live_flow_ = static_cast<std::uint32_t>(
      std::ranges::lower_bound(flows, first, {}, &SliceFlow::id) - flows.begin());
}

void TcpHosts::plan_future(Time now) {
  for (std::uint32_t flow = 0; flow < flows_.size(); ++flow) {
    const SliceFlow& spec = layout_->slice.flows[flow];
    if (spec.has_loop() && spec.traffic.start >= now) {
      flows_[flow].schedule = TransferSchedule(spec, layout_->slice.seed);
    }
    flows_[flow].schedule.heed_stop(spec.traffic);
  }
}

void TcpHosts::plan_next_transfer(const Site& site) const {
  if (const Time time = flows_[site.flow].schedule.next_time(); time < kNever) {
    site.network.events.push({.time = time, .place = site.flow, .kind = EventKind::kOpen});
  }
}

void TcpHosts::on_open(Network& network, const Event& timer) {
  const Site site{network, timer.place, kClient, timer.time};
  const SliceFlow& flow = layout_->slice.flows[site.flow];
  const std::uint32_t number = flows_[site.flow].schedule.take(flow.traffic);
  const TransferSizes sizes = sizes_of_transfer(flow, layout_->slice.seed, number);
  Connection& connection = add(site.flow, kClient,
                               {.endpoint = TcpEndpoint(*flows_[site.flow].spec),
                                .opened_at = site.now,
                                .expected_bytes = sizes.response_bytes,
                                .number = number});
  connection.endpoint.write(sizes.bytes);
  connection.endpoint.close();
  flush(site, connection);
  plan_next_transfer(site);
}

void TcpHosts::on_stop(Network& network, const Event& timer) {
  const Site site{network, timer.place, kClient, timer.time};
  if (Connection* connection = find(site, 0)) {
    if (connection->endpoint.cut_short()) {
      record(site.flow, *connection, kNever, records_);
    }
    flush(site, *connection);
  }
}

void TcpHosts::on_timeout(Network& network, const Event& timer) {
  if (timer.place >= first_live_flow_) {
    live_->on_timer(timer);
    return;
  }
  const Site site{network, timer.place, id_at<Direction>(timer.data % 2), timer.time};
  Connection* connection = find(site, timer.data / 2);
  if (connection != nullptr && connection->alarm == site.now) {
    connection->alarm = kNever;
    if (connection->endpoint.deadline() <= site.now) {
      flush(site, *connection);
    } else {
      set_alarm(site, *connection);
    }
  }
}

void TcpHosts::on_segment(Network& network, const Event& packet) {
  const std::uint32_t flow = network.steps[packet.place].target();
  const bool to_server = layout_->flows[flow].direction_of(packet.place) == Direction::kForward;
  const Site site{network, flow, to_server ? kServer : kClient, packet.time};
  Segment segment = network.segments.take(packet.data);
  segment.flags |= (packet.flags & Event::kMarked) != 0 ? Segment::kMarked : 0;
  if (segment.payload > 0) {
    ++network.flow_counters[flow].received_packets;
    network.flow_counters[flow].delay += site.now - segment.sent_at;
  }
  if (flow >= first_live_flow_) [[unlikely]] {
    live_->on_segment(layout_->slice.flows[flow].id, site.side, segment, site.now);
    return;
  }

  Connection* connection = find(site, segment.connection);
  if (connection == nullptr && (connection = accept(site, segment)) == nullptr) {
    return;
  }
  const std::uint64_t before = connection->endpoint.delivered_bytes();
  connection->endpoint.receive(segment, context(site));
  read(site, *connection, connection->endpoint.delivered_bytes() - before);
  flush(site, *connection);
}

Connection* TcpHosts::accept(const Site& site, const Segment& segment) {
  if (segment.payload == 0 && !segment.has(Segment::kSyn) && !segment.has(Segment::kFin)) {
    return nullptr;
  }
  const TcpSpec& spec = *flows_[site.flow].spec;
  if (site.side == kClient || segment.ack != (spec.handshake ? 0 : 1)) {
    site.network.send(
        site.flow, site.side,
        {.flags = Segment::kReset, .connection = segment.connection, .sent_at = site.now});
    return nullptr;
  }
  const auto number = static_cast<std::uint32_t>(segment.connection);
  const SliceFlow& flow = layout_->slice.flows[site.flow];
  return &add(site.flow, kServer,
              {.endpoint = TcpEndpoint(spec),
               .opened_at = segment.opened_at,
               .expected_bytes = sizes_of_transfer(flow, layout_->slice.seed, number).bytes,
               .number = number});
}

void TcpHosts::read(const Site& site, Connection& connection, std::uint64_t new_bytes) {
  TcpEndpoint& endpoint = connection.endpoint;
  if (new_bytes > 0) {
    site.network.flow_counters[site.flow].received_bytes += new_bytes;
  }
  if (new_bytes > 0 && endpoint.delivered_bytes() == connection.expected_bytes) {
    const SliceFlow& flow = layout_->slice.flows[site.flow];
    const std::uint64_t response =
        site.side == kServer
            ? sizes_of_transfer(flow, layout_->slice.seed, connection.number).response_bytes
            : 0;
    if (response > 0) {
      endpoint.write(response);
    } else {
      record(site.flow, connection, site.now, records_);
    }
    if (site.side == kClient && flow.traffic.profile->type == FlowType::kWeb) {
      flows_[site.flow].schedule.think(flow.traffic, site.now);
      plan_next_transfer(site);
    }
  }
  if (endpoint.peer_has_closed()) {
    endpoint.close();
  }
}

TcpContext TcpHosts::context(const Site& site) {
  return {*flows_[site.flow].spec, *flows_[site.flow].control, site.now, output_};
}

void TcpHosts::flush(const Site& site, Connection& connection) {
  connection.endpoint.flush(context(site));
  for (Segment& segment : output_) {
    segment.connection = connection.number;
    segment.sent_at = site.now;
    segment.opened_at = connection.opened_at;
    site.network.send(site.flow, site.side, segment);
  }
  output_.clear();

  if (connection.endpoint.is_finished()) {
    connections_.take(flows_[site.flow].sides[index(site.side)].erase(connection.number));
  } else {
    set_alarm(site, connection);
  }
}

void TcpHosts::set_alarm(const Site& site, Connection& connection) {
  if (const Time deadline = connection.endpoint.deadline(); deadline < connection.alarm) {
    connection.alarm = deadline;
    site.network.events.push({.time = deadline,
                              .data = 2 * std::uint64_t{connection.number} + index(site.side),
                              .place = site.flow,
                              .kind = EventKind::kTimeout});
  }
}

Connection* TcpHosts::find(const Site& site, std::uint64_t number) {
  const auto* entry = flows_[site.flow].sides[index(site.side)].find(number);
  return entry != nullptr ? &connections_[entry->slot] : nullptr;
}

Connection& TcpHosts::add(std::uint32_t flow, Direction side, Connection connection) {
  const std::uint32_t number = connection.number;
  connection.alarm = kNever;
  const std::uint32_t slot = connections_.add(std::move(connection));
  flows_[flow].sides[index(side)].insert({number, slot});
  return connections_[slot];
}

void TcpHosts::record(std::uint32_t flow, const Connection& connection, Time end,
                      std::vector<TransferRecord>& records) const {
  const SliceFlow& spec = layout_->slice.flows[flow];
  const TransferSizes sizes = sizes_of_transfer(spec, layout_->slice.seed, connection.number);
  if (spec.role == FlowRole::kHome && sizes.bytes < kMaxTransferBytes) {
    records.push_back(
        {spec.id, connection.number, connection.opened_at, sizes.bytes, sizes.response_bytes, end});
  }
}

std::vector<TransferRecord> TcpHosts::open_transfers() const {
  std::vector<TransferRecord> records;
  for (std::uint32_t flow = 0; flow < flows_.size(); ++flow) {
    for (const auto handle : flows_[flow].sides[index(kClient)].entries()) {
      record(flow, connections_[handle.slot], kNever, records);
    }
  }
  return records;
}

TcpFlowState TcpHosts::export_flow(std::uint32_t flow) const {
  TcpFlowState state;
  if (hosts(flow, kClient)) {
    state.schedule = flows_[flow].schedule;
  }
  for (const Direction side : kDirections) {
    if (hosts(flow, side)) {
      for (const auto handle : flows_[flow].sides[index(side)].entries()) {
        state.connections[index(side)].push_back(connections_[handle.slot]);
      }
    }
  }
  return state;
}

void TcpHosts::import_flow(std::uint32_t flow, const TcpFlowState& state) {
  if (state.schedule && hosts(flow, kClient)) {
    flows_[flow].schedule = *state.schedule;
  }
  for (const Direction side : kDirections) {
    if (hosts(flow, side)) {
      for (const Connection& connection : state.connections[index(side)]) {
        add(flow, side, connection);
      }
    }
  }
}

}  // namespace fedsim
