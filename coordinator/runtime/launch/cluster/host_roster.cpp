#include "coordinator/runtime/launch/cluster/host_roster.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "common/errors/interrupt.hpp"
#include "common/text/printable.hpp"
#include "coordinator/wording/in_words.hpp"

namespace fedsim {
namespace {

constexpr std::chrono::milliseconds kRosterPeriod{100};
constexpr std::chrono::seconds kFarewellTime{3};

}  // namespace

HostRoster::HostRoster(const ClusterSettings& settings, std::size_t workers) : settings_(settings) {
  const KeyPair own = make_key_pair();
  const RunKey key{own.public_key, make_key_pair()};
  auto connections =
      std::make_unique<Connections>(own, key.member.public_key, settings.host_timeout);
  starter_.emplace(settings, workers, key, *connections);
  switchboard_.emplace(std::move(connections));
}

HostRoster::~HostRoster() {
  for (const ConnectionId connection : greeted_) {
    tell(connection, Farewell{});
  }
  // A relay closes its connection once its workers are gone.
  const auto deadline = std::chrono::steady_clock::now() + kFarewellTime;
  try {
    while (!greeted_.empty() && std::chrono::steady_clock::now() < deadline) {
      const auto event = switchboard_->next_event(kRosterPeriod);
      if (event && event->kind == ConnectionEvent::Kind::kLost) {
        greeted_.erase(event->connection);
      }
    }
  } catch (const std::exception&) {
    // The relays end by themselves when the connections do.
  }
}

void HostRoster::await_hosts() {
  for (std::vector<HostOffer> joined; !starter_->is_complete(joined);) {
    check_interrupt();
    if (auto event = switchboard_->next_event(kRosterPeriod)) {
      sort_out(std::move(*event));
    }
    catch_up();
    joined.clear();
    for (const Member& member : members_) {
      joined.push_back(member.offer);
    }
  }
  has_started_ = true;
}

void HostRoster::catch_up() {
  while (auto event = switchboard_->next_event({})) {
    const Member* member = find(event->connection);
    if (member != nullptr && event->kind == ConnectionEvent::Kind::kLost) {
      Messages::warn(fmt::format("host '{}' is lost: {}", member->offer.name, event->bytes));
    }
    sort_out(std::move(*event));
  }
}

std::optional<ConnectionEvent> HostRoster::next_event(std::chrono::milliseconds timeout) {
  if (const auto now = std::chrono::steady_clock::now(); now >= next_output_) {
    next_output_ = now + kRosterPeriod;
    starter_->pass_on_output();
  }
  auto event = switchboard_->next_event(timeout);
  return event ? sort_out(std::move(*event)) : std::nullopt;
}

std::optional<ConnectionEvent> HostRoster::sort_out(ConnectionEvent event) {
  const bool is_member = find(event.connection) != nullptr;
  if (event.kind == ConnectionEvent::Kind::kLost) {
    strike_out(event.connection);
  } else if (!is_member && event.channel == kGreetingChannel) {
    greet(event);
  } else if (!is_member && event.channel == kControlChannel &&
             greeted_.contains(event.connection)) {
    if (const RelayMessage message = decode_relay_message(event.bytes);
        const auto* host = std::get_if<Enlist>(&message)) {
      enlist(event.connection, *host);
    }
  }
  return is_member ? std::optional(std::move(event)) : std::nullopt;
}

void HostRoster::greet(const ConnectionEvent& greeting) {
  const std::size_t line_end = greeting.bytes.find('\n');
  const std::string version = greeting.bytes.substr(0, line_end);
  if (version == relay_version()) {
    greeted_.insert(greeting.connection);
    return;
  }
  send(greeting.connection, kGreetingChannel, relay_version());
  const std::string refusal = fmt::format(
      "host '{}' has {}, but this is {}; copy this binary to it",
      printable(greeting.bytes.substr(line_end + 1)), printable(version), relay_version());
  if (settings_.way != LaunchWay::kByHand) {
    throw RunError(refusal);
  }
  Messages::warn(refusal);
}

void HostRoster::enlist(ConnectionId connection, const Enlist& host) {
  const auto listed = [this](const std::string& name) {
    return std::ranges::find(settings_.hosts, name, &ListedHost::name);
  };
  const auto entry = listed(host.name);
  const HostOffer offer{host.name, std::clamp(host.slots, 1U, kMostHostSlots),
                        entry == settings_.hosts.end() ? 1 : entry->speed, host.cores};
  const auto rank = [&](const std::string& name) { return std::pair(listed(name), name); };
  const auto rank_of_member = [&](const Member& member) { return rank(member.offer.name); };
  members_.insert(std::ranges::upper_bound(members_, rank(host.name), {}, rank_of_member),
                  {connection, offer, host.relay});
  tell(connection, Welcome{static_cast<std::uint64_t>(settings_.host_timeout.count())});
  if (settings_.way == LaunchWay::kByHand) {
    Messages(settings_.quiet)
        .note(fmt::format("host '{}' has joined with {}", printable(offer.name),
                          count_in_words(offer.slots, "slot")));
  }
}

void HostRoster::send(ConnectionId member, std::uint64_t channel, std::string message) {
  require_sendable(message.size());
  switchboard_->send(member, channel, std::move(message));
}

void HostRoster::tell(ConnectionId member, const RelayMessage& message) {
  send(member, kControlChannel, encode_relay_message(message));
}

void HostRoster::drop(ConnectionId member, const std::string& reason) {
  tell(member, Farewell{reason});
  switchboard_->close(member);
  strike_out(member);
}

void HostRoster::strike_out(ConnectionId member) {
  // Before the start, ssh is left to end by itself and say why.
  if (const Member* found = find(member); found != nullptr && has_started_) {
    starter_->give_up(found->offer.name);
  }
  greeted_.erase(member);
  std::erase_if(members_, [member](const Member& each) { return each.connection == member; });
}

const HostRoster::Member* HostRoster::find(ConnectionId connection) const {
  const auto found = std::ranges::find(members_, connection, &Member::connection);
  return found == members_.end() ? nullptr : &*found;
}

}  // namespace fedsim
