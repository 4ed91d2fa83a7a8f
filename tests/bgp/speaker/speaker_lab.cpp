#include "tests/bgp/speaker/speaker_lab.hpp"

#include <doctest/doctest.h>

#include <algorithm>

#include "common/wire/wire.hpp"

namespace fedsim::testing {

Prefix net(const std::string& text) {
  return parse_prefix(text).value();
}

Address ip(const std::string& text) {
  return parse_address(text).value();
}

PathAttributes via(std::vector<AsNumber> numbers) {
  PathAttributes attributes{.next_hop = ip("198.51.100.1")};
  if (!numbers.empty()) {
    attributes.as_path.push_back({.numbers = std::move(numbers)});
  }
  return attributes;
}

Address SpeakerLab::loopback(int router) {
  return id_at<Address>(0x01000001 + router);
}

int SpeakerLab::add(AsNumber as_number) {
  const int router = static_cast<int>(configs_.size());
  configs_.push_back({.router_id = loopback(router),
                      .interfaces = {{.address = loopback(router), .is_loopback = true}},
                      .as_number = as_number});
  policies_.emplace_back();
  return router;
}

void SpeakerLab::link(int a, int b) {
  const std::size_t number = arcs_.size() / 2;
  const auto at_a = id_at<Address>(0xac100001 + 8 * number);
  const auto at_b = id_at<Address>(index(at_a) + 1);
  arcs_[{a, b}] = arc_of(number, false);
  arcs_[{b, a}] = arc_of(number, true);
  configs_[a].interfaces.push_back({at_a, at_b, arc(a, b), 10, 29});
  configs_[b].interfaces.push_back({at_b, at_a, arc(b, a), 10, 29});
}

void SpeakerLab::pair_up(int a, int b, NeighborConfig at_a, NeighborConfig at_b) {
  const auto face = [this](NeighborConfig& end, const NeighborConfig& other, int peer) {
    end.address = other.local_address;
    end.remote_as =
        other.settings->local_as != 0 ? other.settings->local_as : configs_[peer].as_number;
    end.peer = id_at<NodeId>(peer);
    end.place_at_peer = static_cast<std::uint32_t>(configs_[peer].neighbors.size());
  };
  face(at_a, at_b, b);
  face(at_b, at_a, a);
  if (configs_[a].confederation != configs_[b].confederation) {
    at_a.remote_as = configs_[b].confederation != 0 ? configs_[b].confederation : at_a.remote_as;
    at_b.remote_as = configs_[a].confederation != 0 ? configs_[a].confederation : at_b.remote_as;
  }
  at_a.dials = true;
  configs_[a].neighbors.push_back(std::move(at_a));
  configs_[b].neighbors.push_back(std::move(at_b));
}

void SpeakerLab::join(int a, int b, const NeighborSettings& at_a, const NeighborSettings& at_b) {
  link(a, b);
  const auto end = [this](int router, const NeighborSettings& settings) {
    const Interface& interface = configs_[router].interfaces.back();
    return NeighborConfig{.settings = std::make_shared<NeighborSettings>(settings),
                          .local_address = interface.address,
                          .arc = interface.arc};
  };
  pair_up(a, b, end(a, at_a), end(b, at_b));
}

void SpeakerLab::join_loopbacks(int a, int b, const NeighborSettings& at_a,
                                const NeighborSettings& at_b) {
  pair_up(a, b, {std::make_shared<NeighborSettings>(at_a), {}, loopback(a)},
          {std::make_shared<NeighborSettings>(at_b), {}, loopback(b)});
}

std::uint32_t SpeakerLab::add_replayed(int router, AsNumber as_number,
                                       const NeighborSettings& settings) {
  const auto place = static_cast<std::uint32_t>(configs_[router].neighbors.size());
  configs_[router].neighbors.push_back({.settings = std::make_shared<NeighborSettings>(settings),
                                        .address = Address{0xc0000201 + place},
                                        .remote_as = as_number,
                                        .is_replayed = true});
  return place;
}

std::uint32_t SpeakerLab::place(int router, int peer) const {
  const std::vector<NeighborConfig>& neighbors = configs_[router].neighbors;
  return static_cast<std::uint32_t>(
      std::ranges::find(neighbors, id_at<NodeId>(peer), &NeighborConfig::peer) - neighbors.begin());
}

void SpeakerLab::change(int router, int peer, const std::function<void(NeighborSettings&)>& edit) {
  NeighborConfig& neighbor = configs_[router].neighbors.at(place(router, peer));
  NeighborSettings settings = *neighbor.settings;
  edit(settings);
  neighbor.settings = std::make_shared<NeighborSettings>(settings);
}

std::shared_ptr<const RouterConfig> SpeakerLab::frozen_config(int router) const {
  auto frozen = std::make_shared<RouterConfig>(configs_[router]);
  frozen->policy = std::make_shared<Policy>(policies_[router]);
  return frozen;
}

void SpeakerLab::reconfigure(int router) {
  order(router, Reconfigure{frozen_config(router)});
}

void SpeakerLab::start(Time settling) {
  const int count = static_cast<int>(configs_.size());
  for (int router = 0; router < count; ++router) {
    routers.emplace_back(id_at<NodeId>(router), frozen_config(router), seed);
  }
  for (int router = 0; router < count; ++router) {
    order(router, SwitchPower{true}, {});
  }
  run(settling);
}

void SpeakerLab::run(Time span) {
  const Time end = now + span;
  while (true) {
    const Time arrival = arrivals_.empty() ? kNever : arrivals_.begin()->first;
    const Time deadline = deadlines_.empty() ? kNever : deadlines_.begin()->first;
    now = std::min({arrival, deadline, end});
    if (now == arrival) {
      deliver(arrivals_.extract(arrivals_.begin()).mapped());
    } else if (now == deadline) {
      call(deadlines_.begin()->second, &Router::on_timer);
    } else {
      return;
    }
  }
}

void SpeakerLab::order(int router, const RouterOrder& order, Time settling) {
  call(router, [&](Router& self, const RouterContext& context) { self.obey(order, context); });
  run(settling);
}

void SpeakerLab::replay(int router, std::uint32_t neighbor, Prefix prefix,
                        const PathAttributes& attributes) {
  order(router, ReplayUpdate{neighbor, {}, {prefix}, std::make_shared<PathAttributes>(attributes)});
}

void SpeakerLab::silence(int a, int b, bool is_silent) {
  if (is_silent) {
    silent_.insert(std::minmax(a, b));
  } else {
    silent_.erase(std::minmax(a, b));
  }
}

void SpeakerLab::set_link(int a, int b, bool is_up) {
  silence(a, b, !is_up);
  order(a, LinkNews{arc(a, b), is_up}, {});
  order(b, LinkNews{arc(b, a), is_up});
}

void SpeakerLab::require_keepalives(int a, int b) {
  for (const std::pair<int, int>& end : {std::pair(a, b), std::pair(b, a)}) {
    call(end.first, [&](Router& self, const RouterContext& context) {
      self.require_keepalives(place(end.first, end.second), context);
    });
  }
}

void SpeakerLab::call(int router, const std::function<void(Router&, const RouterContext&)>& work) {
  RouterOutput output;
  deadlines_.erase({routers[router].deadline(), router});
  work(routers[router], {now, destinations, output});
  deadlines_.emplace(routers[router].deadline(), router);
  if (routers[router].deadline() < now) {
    FAIL("a deadline lies in the past");
  }
  for (const ForwardingChange& change : output.forwarding) {
    forwarding_[{router, change.prefix}] = change.arc;
  }
  for (const SessionChange& change : output.sessions) {
    sessions.push_back({now, router, change});
  }
  best_changes.insert(best_changes.end(), output.best_routes.size(), {now, router});
  for (const TransportRequest& request : output.requests) {
    const int peer = static_cast<int>(index(configs_[router].neighbors[request.neighbor].peer));
    sent.push_back({now, router, peer, request});
    std::uint64_t& connection = connections_[{router, request.neighbor}];
    if (request.kind == TransportRequest::Kind::kConnect) {
      connection = ++last_connection_;
      post(router, request.neighbor, {.kind = Arrival::Kind::kRequest, .connection = connection});
    } else if (request.kind == TransportRequest::Kind::kSend) {
      post(router, request.neighbor, {.connection = connection, .message = request.message});
    } else {
      post(router, request.neighbor,
           {.kind = Arrival::Kind::kClosed, .connection = std::exchange(connection, 0)});
    }
  }
}

void SpeakerLab::post(int router, std::uint32_t neighbor, Arrival arrival) {
  const NeighborConfig& config = configs_[router].neighbors[neighbor];
  arrival.router = static_cast<int>(index(config.peer));
  arrival.neighbor = config.place_at_peer;
  if (!silent_.contains(std::minmax(router, arrival.router))) {
    arrivals_.emplace(now + kDelay, std::move(arrival));
  }
}

void SpeakerLab::deliver(const Arrival& arrival) {
  std::uint64_t& connection = connections_[{arrival.router, arrival.neighbor}];
  if (arrival.kind == Arrival::Kind::kRequest) {
    const bool accepts = routers[arrival.router].accepts(arrival.neighbor);
    post(arrival.router, arrival.neighbor,
         {.kind = accepts ? Arrival::Kind::kAccepted : Arrival::Kind::kClosed,
          .connection = arrival.connection});
    connection = accepts ? arrival.connection : connection;
  }
  if (connection != arrival.connection) {
    return;
  }
  call(arrival.router, [&](Router& self, const RouterContext& context) {
    if (arrival.kind == Arrival::Kind::kMessage) {
      self.on_message(arrival.neighbor, arrival.message, context);
    } else if (arrival.kind == Arrival::Kind::kClosed) {
      connection = 0;
      self.on_disconnected(arrival.neighbor, context);
    } else {
      self.on_connected(arrival.neighbor, context);
    }
  });
}

std::optional<TableEntry> SpeakerLab::best(int router, Prefix prefix) const {
  const std::vector<TableEntry> table = routers[router].table(true);
  const auto entry = std::ranges::find(table, prefix, &TableEntry::prefix);
  return entry == table.end() ? std::nullopt : std::optional(*entry);
}

std::string SpeakerLab::path(int router, Prefix prefix) const {
  const std::optional<TableEntry> entry = best(router, prefix);
  return entry ? format_as_path(entry->attributes->as_path) : "-";
}

std::vector<SpeakerLab::Sent> SpeakerLab::updates(int from, int to) const {
  std::vector<Sent> found;
  std::ranges::copy_if(sent, std::back_inserter(found), [&](const Sent& one) {
    return one.from == from && one.to == to && one.update() != nullptr;
  });
  return found;
}

std::vector<SessionChange::Cause> SpeakerLab::causes(int router) const {
  std::vector<SessionChange::Cause> found;
  for (const Logged& logged : sessions) {
    if (logged.router == router) {
      found.push_back(logged.change.cause);
    }
  }
  return found;
}

ArcId SpeakerLab::forwards(int router, Prefix prefix) const {
  const auto entry = forwarding_.find({router, prefix});
  return entry == forwarding_.end() ? kNoArc : entry->second;
}

std::string SpeakerLab::transcript() const {
  std::string bytes;
  WireWriter archive(bytes);
  for (const Sent& one : sent) {
    archive(one.at, one.from, one.to, one.request.kind, one.request.bytes, one.request.message);
  }
  return bytes;
}

}  // namespace fedsim::testing
