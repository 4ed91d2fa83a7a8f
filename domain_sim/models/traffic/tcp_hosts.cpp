#include "domain_sim/models/traffic/tcp_hosts.hpp"

#include <algorithm>
#include <utility>

namespace fedsim {
namespace {

constexpr Direction kClient = Direction::kForward;
constexpr Direction kServer = Direction::kBack;

/// So many segments take about as long as a miss in the last cache.
constexpr std::size_t kArrivalsPerMiss = 3;

}  // namespace

TcpHosts::TcpHosts(const Layout& layout) : layout_(&layout) {
  const Slice& slice = layout.slice;
  for (std::uint32_t flow = 0; flow < slice.flows.size(); ++flow) {
    const SliceFlow& spec = slice.flows[flow];
    if (spec.has_loop()) {
      flows_.resize(slice.flows.size());
      schedules_.resize(slice.flows.size());
      flows_[flow].id = spec.id;
      flows_[flow].first_steps = {layout.flows[flow].begin(kClient),
                                  layout.flows[flow].begin(kServer)};
      flows_[flow].spec = &spec.traffic.profile->tcp;
      flows_[flow].control = &congestion_control(spec.traffic.profile->tcp.congestion);
      schedules_[flow] = TransferSchedule(spec, slice.seed);
    }
  }
}

bool TcpHosts::hosts(std::uint32_t flow, Direction side) const {
  return flow < flows_.size() && flows_[flow].spec != nullptr &&
         layout_->flows[flow].sends[index(side)];
}

void TcpHosts::start(HostPort port, Time now) {
  for (const std::uint32_t slot : connections_.slots()) {
    Connection& connection = connections_[slot];
    set_alarm({port, connection.side / 2, id_at<Direction>(connection.side % 2), now}, connection);
  }
  for (std::uint32_t flow = 0; flow < flows_.size(); ++flow) {
    if (hosts(flow, kClient)) {
      plan_next_transfer({port, flow, kClient, now});
      const Traffic& traffic = layout_->slice.flows[flow].traffic;
      if (traffic.profile->type == FlowType::kTcp && traffic.stop >= now &&
          traffic.stop < layout_->slice.duration) {
        port.set_timer({.time = traffic.stop, .place = flow, .kind = EventKind::kStop});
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
      schedules_[flow] = TransferSchedule(spec, layout_->slice.seed);
    }
    schedules_[flow].heed_stop(spec.traffic);
  }
}

void TcpHosts::plan_next_transfer(const Site& site) const {
  if (const Time time = schedules_[site.flow].next_time(); time < kNever) {
    site.port.set_timer({.time = time, .place = site.flow, .kind = EventKind::kOpen});
  }
}

void TcpHosts::on_open(HostPort port, const Event& timer) {
  const Site site{port, timer.place, kClient, timer.time};
  const SliceFlow& flow = layout_->slice.flows[site.flow];
  const std::uint32_t number = schedules_[site.flow].take(flow.traffic);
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

void TcpHosts::on_stop(HostPort port, const Event& timer) {
  const Site site{port, timer.place, kClient, timer.time};
  if (Connection* connection = find(site, 0)) {
    if (connection->endpoint.cut_short()) {
      record(site.flow, *connection, kNever, records_);
    }
    flush(site, *connection);
  }
}

void TcpHosts::on_timeout(HostPort port, const Event& timer) {
  if (timer.place >= first_live_flow_) {
    live_->on_timer(timer);
    return;
  }
  const Site site{port, timer.place, id_at<Direction>(timer.data % 2), timer.time};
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

// A segment needs its header, connection and flow, and then the first link of its answer. The
// addresses of some lie in the others, so they are fetched in two steps.
[[gnu::always_inline]] inline void TcpHosts::fetch_first(HostPort port, const Arrival& arrival) {
  port.output().pool().prefetch(Event{.data = arrival.data}.slot());
  port.prefetch_counters(arrival.end / 2);
  connections_.prefetch_cell(Event{.data = arrival.data}.hint());
  prefetch_item(flows_, arrival.end / 2);
}

[[gnu::always_inline]] inline void TcpHosts::fetch_second(HostPort port, const Arrival& arrival) {
  connections_.prefetch(Event{.data = arrival.data}.hint());
  port.prefetch_way(flows_[arrival.end / 2].first_steps[1 - arrival.end % 2]);
}

void TcpHosts::preview(HostPort port, std::span<const Event> events) {
  arrivals_.resize(std::max(arrivals_.size(), events.size() + 1));
  Arrival* arrival = arrivals_.data();
  for (const Event& event : events) {
    // Which events are such segments cannot be foreseen, so nothing branches on it.
    const Step step = port.preview(event);
    arrival->time = event.time;
    arrival->data = event.data;
    arrival->end = step.target();
    arrival += static_cast<int>(step.kind() == StepKind::kTcpEnd) &
               static_cast<int>(event.kind == EventKind::kSegment);
  }
  arrival_count_ = arrival - arrivals_.data();
  next_arrival_ = 0;
  for (std::size_t at = 0; at < std::min(2 * kArrivalsPerMiss, arrival_count_); ++at) {
    fetch_first(port, arrivals_[at]);
  }
}

[[gnu::always_inline]] inline void TcpHosts::fetch_ahead(HostPort port, Time now) {
  if (next_arrival_ + kArrivalsPerMiss < arrival_count_ && arrivals_[next_arrival_].time <= now) {
    fetch_first(port,
                arrivals_[std::min(next_arrival_ + 2 * kArrivalsPerMiss, arrival_count_ - 1)]);
    fetch_second(port, arrivals_[next_arrival_++ + kArrivalsPerMiss]);
  }
}

void TcpHosts::on_segment(HostPort port, Step end, const Event& packet) {
  const std::uint32_t flow = end.target() / 2;
  const Site site{port, flow, opposite(id_at<Direction>(end.target() % 2)), packet.time};
  fetch_ahead(port, packet.time);
  const Segment segment = port.receive(packet);
  if (segment.payload > 0) {
    ++port.counters(flow).received_packets;
    port.counters(flow).delay += site.now - segment.sent_at;
  }
  if (flow >= first_live_flow_) [[unlikely]] {
    live_->on_segment(layout_->slice.flows[flow].id, site.side, segment, site.now);
    return;
  }

  Connection* connection =
      connections_.find(packet.hint(), 2 * flow + index(site.side), segment.connection);
  if (connection == nullptr && (connection = accept(site, segment)) == nullptr) {
    return;
  }
  const std::uint64_t before = connection->endpoint.delivered_bytes();
  connection->endpoint.receive(segment, context(site));
  read(site, *connection, connection->endpoint.delivered_bytes() - before);
  flush(site, *connection);
}

[[gnu::noinline]] Connection* TcpHosts::accept(const Site& site, const Segment& segment) {
  if (Connection* open = find(site, segment.connection)) {
    return open;  // The segment has lost its hint.
  }
  if (segment.payload == 0 && !segment.has(Segment::kSyn) && !segment.has(Segment::kFin)) {
    return nullptr;
  }
  const TcpSpec& spec = *flows_[site.flow].spec;
  if (site.side == kClient || segment.ack != (spec.handshake ? 0 : 1)) {
    site.port.send(
        site.flow, site.side,
        {.flags = Segment::kReset, .connection = segment.connection, .sent_at = site.now});
    return nullptr;
  }
  const auto number = static_cast<std::uint32_t>(segment.connection);
  const SliceFlow& flow = layout_->slice.flows[site.flow];
  return &add(site.flow, kServer,
              {.endpoint = TcpEndpoint(spec),
               .opened_at = segment.opening_time(),
               .expected_bytes = sizes_of_transfer(flow, layout_->slice.seed, number).bytes,
               .number = number});
}

[[gnu::always_inline]] inline void TcpHosts::read(const Site& site, Connection& connection,
                                                  std::uint64_t new_bytes) {
  site.port.counters(site.flow).received_bytes += new_bytes;
  if (connection.endpoint.delivered_bytes() == connection.expected_bytes && new_bytes > 0) {
    finish_reading(site, connection);
  }
  if (connection.endpoint.peer_has_closed()) {
    connection.endpoint.close();
  }
}

[[gnu::noinline]] void TcpHosts::finish_reading(const Site& site, Connection& connection) {
  const SliceFlow& flow = layout_->slice.flows[site.flow];
  const std::uint64_t response =
      site.side == kServer
          ? sizes_of_transfer(flow, layout_->slice.seed, connection.number).response_bytes
          : 0;
  if (response > 0) {
    connection.endpoint.write(response);
  } else {
    record(site.flow, connection, site.now, records_);
  }
  if (site.side == kClient && flow.traffic.profile->type == FlowType::kWeb) {
    schedules_[site.flow].think(flow.traffic, site.now);
    plan_next_transfer(site);
  }
}

[[gnu::always_inline]] inline TcpContext TcpHosts::context(const Site& site) {
  return {*flows_[site.flow].spec, *flows_[site.flow].control, site.now, site.port.output()};
}

void TcpHosts::flush(const Site& site, Connection& connection) {
  connection.endpoint.flush(context(site));
  const std::uint32_t hint = hash_of(site.flow, opposite(site.side), connection.number);
  const std::uint32_t first_step = flows_[site.flow].first_steps[index(site.side)];
  SegmentOutput& output = site.port.output();
  output.hand_over([&](std::uint32_t slot) {
    Segment& segment = output.pool()[slot];
    segment.connection = connection.number;
    segment.sent_at = site.now;
    segment.set_opening_time(connection.opened_at);
    site.port.send_from_output(site.flow, site.side, first_step, slot, hint);
  });

  if (connection.endpoint.is_finished()) {
    connections_.erase(hash_of(site.flow, site.side, connection.number), connection);
  } else {
    set_alarm(site, connection);
  }
}

[[gnu::always_inline]] inline void TcpHosts::set_alarm(const Site& site, Connection& connection) {
  if (const Time deadline = connection.endpoint.deadline(); deadline < connection.alarm) {
    connection.alarm = deadline;
    site.port.set_timer({.time = deadline,
                         .data = 2 * std::uint64_t{connection.number} + index(site.side),
                         .place = site.flow,
                         .kind = EventKind::kTimeout});
  }
}

[[gnu::always_inline]] inline Connection* TcpHosts::find(const Site& site, std::uint64_t number) {
  return connections_.find(hash_of(site.flow, site.side, number), 2 * site.flow + index(site.side),
                           number);
}

Connection& TcpHosts::add(std::uint32_t flow, Direction side, Connection connection) {
  connection.alarm = kNever;
  connection.side = 2 * flow + index(side);
  const std::uint32_t hash = hash_of(flow, side, connection.number);
  return connections_.add(hash, std::move(connection));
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
  for (const std::uint32_t slot : connections_.slots()) {
    if (const Connection& each = connections_[slot]; each.side % 2 == index(kClient)) {
      record(each.side / 2, each, kNever, records);
    }
  }
  return records;
}

std::vector<TcpFlowState> TcpHosts::export_flows(std::span<const std::uint32_t> flows) const {
  std::vector<TcpFlowState> states(flows.size());
  for (std::size_t at = 0; at < flows.size(); ++at) {
    if (hosts(flows[at], kClient)) {
      states[at].schedule = schedules_[flows[at]];
    }
  }
  for (const std::uint32_t slot : connections_.slots()) {
    const Connection& each = connections_[slot];
    const auto flow = std::ranges::lower_bound(flows, each.side / 2);
    if (flow != flows.end() && *flow == each.side / 2) {
      states[flow - flows.begin()].connections[each.side % 2].push_back(each);
    }
  }
  return states;
}

void TcpHosts::import_flow(std::uint32_t flow, const TcpFlowState& state) {
  if (state.schedule && hosts(flow, kClient)) {
    schedules_[flow] = *state.schedule;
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
