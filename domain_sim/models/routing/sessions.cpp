#include "domain_sim/models/routing/sessions.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

namespace fedsim {
namespace {

constexpr std::uint8_t kInternalSessionTtl = 255;

const TcpSpec& session_tcp() {
  static const TcpSpec spec;
  return spec;
}

}  // namespace

Sessions::Sessions(std::span<const std::shared_ptr<const RouterConfig>> routers) {
  for (const auto& router : routers) {
    first_ends_.push_back(first_ends_.back() +
                          static_cast<std::uint32_t>(router->neighbors.size()));
  }
  ends_.resize(first_ends_.back());
}

TcpContext Sessions::context(Time now) {
  static const CongestionControl& control = congestion_control(session_tcp().congestion);
  return {session_tcp(), control, now, output_};
}

void Sessions::begin(End& end, std::uint32_t number, Phase phase) {
  end = {.endpoint = TcpEndpoint(session_tcp()), .number = number, .phase = phase};
}

void Sessions::forget(std::uint32_t node) {
  for (std::uint32_t at = first_ends_[node]; at < first_ends_[node + 1]; ++at) {
    begin(ends_[at], ends_[at].number, Phase::kNone);
  }
}

void Sessions::carry_out(const Site& site, TransportRequest request) {
  End& end = end_at(site);
  if (request.kind == TransportRequest::Kind::kConnect) {
    begin(end, end.number + 1, Phase::kDialling);
  } else if (end.phase != Phase::kOpen) {
    if (request.kind == TransportRequest::Kind::kClose && end.phase == Phase::kDialling) {
      begin(end, end.number, Phase::kNone);
    }
  } else if (request.kind == TransportRequest::Kind::kClose) {
    end.endpoint.close();
    end.phase = Phase::kClosing;
  } else {
    end.endpoint.write(request.bytes);
    end.written += request.bytes;
    end.backlog.get_or_make().sent.push_back({end.written, std::move(request.message)});
  }
}

Sessions::News Sessions::receive(const Site& site, SessionPacket packet, bool accepts) {
  End& end = end_at(site);
  const Segment& segment = packet.segment;
  News news;
  if (segment.has(Segment::kSyn) && segment.ack == 0 && segment.connection > end.number &&
      accepts) {
    // What the router writes now waits for the end of the handshake.
    begin(end, static_cast<std::uint32_t>(segment.connection), Phase::kOpen);
    news.is_opened = true;
  } else if (end.phase == Phase::kNone || segment.connection != end.number) {
    if (segment.payload > 0 || segment.has(Segment::kSyn) || segment.has(Segment::kFin)) {
      send(site, {.flags = Segment::kReset, .connection = segment.connection});
    }
    return news;
  } else if (end.phase == Phase::kDialling && segment.has(Segment::kSyn)) {
    end.phase = Phase::kOpen;
    news.is_opened = true;
  }

  const std::uint64_t delivered_before = end.endpoint.delivered_bytes();
  end.endpoint.receive(segment, context(site.now));
  news.messages = put_in_order(end, delivered_before, std::move(packet.messages));
  forget_acknowledged(end, segment.ack);
  news.is_ended = end.phase != Phase::kClosing &&
                  (end.endpoint.peer_has_closed() || segment.has(Segment::kReset));
  return news;
}

std::vector<StreamMessage> Sessions::put_in_order(End& end, std::uint64_t delivered_before,
                                                  std::vector<StreamMessage> arrived) {
  const std::uint64_t delivered = end.endpoint.delivered_bytes();
  std::erase_if(arrived, [&](const StreamMessage& each) { return each.end <= delivered_before; });
  const bool has_early = end.backlog && !end.backlog->early.empty();
  if (!has_early && (arrived.empty() || arrived.back().end <= delivered)) {
    return arrived;
  }
  std::vector<StreamMessage>& early = end.backlog.get_or_make().early;
  for (StreamMessage& message : arrived) {
    const auto place = std::ranges::lower_bound(early, message.end, {}, &StreamMessage::end);
    if (place == early.end() || place->end != message.end) {
      early.insert(place, std::move(message));
    }
  }
  const auto first_left = std::ranges::upper_bound(early, delivered, {}, &StreamMessage::end);
  arrived.assign(std::make_move_iterator(early.begin()), std::make_move_iterator(first_left));
  early.erase(early.begin(), first_left);
  return arrived;
}

void Sessions::forget_acknowledged(End& end, std::uint64_t ack) {
  if (!end.backlog) {
    return;
  }
  auto& [sent, acknowledged, early] = end.backlog.get_or_make();
  while (acknowledged < sent.size() && sent[acknowledged].end < ack) {
    ++acknowledged;
  }
  if (acknowledged == sent.size() && early.empty()) {
    end.backlog.reset();
  } else if (2 * acknowledged > sent.size()) {
    sent.erase(sent.begin(), sent.begin() + static_cast<std::ptrdiff_t>(acknowledged));
    acknowledged = 0;
  }
}

std::vector<StreamMessage> Sessions::messages_in(const End& end, const Segment& segment) {
  if (segment.payload == 0 || !end.backlog) {
    return {};
  }
  const auto from = [&](std::uint64_t byte) {
    return std::ranges::lower_bound(end.backlog->sent, byte, {}, &StreamMessage::end);
  };
  return {from(segment.sequence), from(segment.sequence + segment.payload)};
}

void Sessions::send(const Site& site, Segment segment, std::vector<StreamMessage> messages) {
  const NeighborConfig& neighbor = site.config.neighbors[site.neighbor];
  if (neighbor.peer == kNoNode) {
    return;
  }
  const bool is_internal = neighbor.remote_as == site.config.as_number;
  segment.sent_at = site.now;
  site.port.send(site.node, neighbor.arc,
                 {.address = neighbor.address,
                  .destination = neighbor.peer,
                  .sender = neighbor.place_at_peer,
                  .ttl = is_internal ? kInternalSessionTtl : neighbor.settings->ebgp_hops,
                  .segment = segment,
                  .messages = std::move(messages)});
}

void Sessions::flush(const Site& site) {
  End& end = end_at(site);
  if (end.phase == Phase::kNone) {
    return;
  }
  end.endpoint.flush(context(site.now));
  output_.copy_out([&](Segment segment) {
    segment.connection = end.number;
    send(site, segment, messages_in(end, segment));
  });

  if (end.endpoint.is_finished()) {
    begin(end, end.number, Phase::kNone);
  } else if (const Time deadline = end.endpoint.deadline(); deadline < end.alarm) {
    end.alarm = deadline;
    site.port.set_timer({.time = deadline,
                         .data = site.neighbor,
                         .place = site.node,
                         .kind = EventKind::kSessionTimer});
  }
}

void Sessions::on_timeout(const Site& site) {
  if (End& end = end_at(site); end.alarm == site.now) {
    end.alarm = kNever;
    flush(site);
  }
}

}  // namespace fedsim
