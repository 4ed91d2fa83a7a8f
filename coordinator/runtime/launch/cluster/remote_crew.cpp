#include "coordinator/runtime/launch/cluster/remote_crew.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "coordinator/runtime/launch/crew/local_crew.hpp"
#include "domain_sim/messages/post.hpp"

namespace fedsim {

RemoteCrew::RemoteCrew(HostRoster& roster, Placement placement, std::uint64_t channel)
    : roster_(roster), placement_(std::move(placement)), channel_(channel) {
  Muster muster{channel};
  for (const Placement::Site& site : placement_.sites) {
    const HostRoster::Member& member = roster.members().at(site.offer);
    connections_.push_back(member.connection);
    muster.sites.push_back({member.relay, site.workers});
  }
  for (const ConnectionId connection : connections_) {
    roster.tell(connection, muster);
    ++muster.own_site;
  }
}

RemoteCrew::~RemoteCrew() {
  for (const ConnectionId connection : connections_) {
    roster_.tell(connection, Disband{});
  }
}

void RemoteCrew::send(std::string post) {
  const auto site = &placement_.site_of(label_of(post).to) - placement_.sites.data();
  roster_.send(connections_[site], channel_, std::move(post));
}

std::optional<Received> RemoteCrew::receive(std::chrono::milliseconds timeout) {
  if (auto event = leaving_.empty() ? roster_.next_event(timeout) : std::nullopt) {
    const auto site = std::ranges::find(connections_, event->connection);
    if (site != connections_.end()) {
      take(site - connections_.begin(), std::move(*event));
    }
  }
  if (leaving_.empty()) {
    return std::nullopt;
  }
  Received next = std::move(leaving_.front());
  leaving_.pop_front();
  return next;
}

void RemoteCrew::take(std::size_t site, ConnectionEvent event) {
  if (event.kind == ConnectionEvent::Kind::kLost) {
    report_for_all(site, Death{event.bytes, true});
  } else if (event.kind == ConnectionEvent::Kind::kBusy) {
    report_for_all(site, Beat{});
  } else if (event.channel == kControlChannel) {
    if (const RelayMessage message = decode_relay_message(event.bytes);
        const auto* trouble = std::get_if<PeerTrouble>(&message)) {
      take(site, *trouble);
    }
  } else if (event.channel == channel_ && label_of(event.bytes).to == kToCoordinator) {
    leaving_.emplace_back(std::move(event.bytes));
  } else if (event.channel == channel_) {
    send(std::move(event.bytes));
  }
}

void RemoteCrew::take(std::size_t site, const PeerTrouble& trouble) {
  if (trouble.channel != channel_) {
    return;
  }
  const std::string& witness = placement_.sites[site].host.name;
  const std::string& other = placement_.sites.at(trouble.site).host.name;
  if (trouble.is_lost) {
    const std::string cause = fmt::format("{} (as seen from '{}')", trouble.cause, witness);
    roster_.drop(connections_[trouble.site], cause);
    report_for_all(trouble.site, Death{cause, true});
  } else if (!std::exchange(has_warned_of_detour_, true)) {
    Messages::warn(fmt::format(
        "host '{}' cannot reach host '{}' ({}), so such messages go through the coordinator, "
        "which is slower",
        witness, other, trouble.cause));
  }
}

void RemoteCrew::report_for_all(std::size_t site, const WorkerMessage::Content& content) {
  const WorkerRange range = placement_.sites[site].workers;
  for (std::uint32_t worker = range.first; range.holds(worker); ++worker) {
    leaving_.push_back(report_for(worker, content));
  }
}

}  // namespace fedsim
