#include "coordinator/runtime/launch/relay/relay.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <csignal>
#include <optional>
#include <utility>

#include "common/process/lease.hpp"
#include "common/process/usage.hpp"
#include "coordinator/runtime/launch/crew/local_crew.hpp"
#include "coordinator/runtime/launch/relay/peer_routes.hpp"
#include "domain_sim/messages/post.hpp"

namespace fedsim {
namespace {

/// The coordinator gives up a host after one timeout, so by then it no longer counts on this one.
constexpr int kTimeoutsUntilRelayEnds = 2;
constexpr std::chrono::milliseconds kLeaseRenewal{100};
constexpr std::chrono::seconds kShortestLease{2};
constexpr int kMostPostsAtOnce = 256;

class HostRelay {
 public:
  explicit HostRelay(const RelaySettings& settings)
      : settings_(settings),
        patience_(settings.start_timeout),
        connections_(settings.key.member, settings.key.member.public_key, patience_) {
    const std::string endpoint = settings.coordinator.endpoint();
    const auto address = resolve_host(settings.coordinator.host);
    const auto own = address ? own_address_towards(*address) : std::nullopt;
    if (!own) {
      throw RunError(fmt::format("host '{}' cannot reach the coordinator at {}: {}", settings.name,
                                 endpoint,
                                 address ? "there is no route" : "no such host is known"));
    }
    const RelayAddress relay{connections_.listen({*own}), host_name()};
    coordinator_ =
        connections_.connect({*address, settings.coordinator.port}, settings.key.coordinator);
    connections_.send(coordinator_, kGreetingChannel, relay_version() + '\n' + settings.name);
    connections_.send(
        coordinator_, kControlChannel,
        encode_relay_message(Enlist{settings.name, settings.slots, available_cores(), relay}));
  }

  void serve() {
    for (bool is_idle = true; !is_done_; is_idle = !tend_crew()) {
      if (const auto now = std::chrono::steady_clock::now(); now >= next_renewal_) {
        lease_.renew(std::max<std::chrono::milliseconds>(patience_, kShortestLease));
        next_renewal_ = now + kLeaseRenewal;
      }
      for (ConnectionEvent& event :
           connections_.poll(crew_ ? &crew_->inbox() : nullptr, -1, is_idle)) {
        take(event);
      }
    }
  }

 private:
  /// Returns whether there is more to do at once. Each step is short, so that pings keep going out.
  bool tend_crew() {
    if (!crew_) {
      return false;
    }
    try {
      const bool is_starting = crew_->start_next();
      for (int count = 0; count < kMostPostsAtOnce; ++count) {
        const auto post = crew_->receive(0ms);
        if (!post) {
          return is_starting;
        }
        routes_->send(post->bytes());
      }
    } catch (const RunError& error) {
      fail_crew(error);
    }
    return true;
  }

  void fail_crew(const RunError& error) {
    routes_->send(report_for(first_worker_, Failure{error.what()}).bytes());
    crew_.reset();
  }

  void take(ConnectionEvent& event) {
    using Kind = ConnectionEvent::Kind;
    if (event.kind == Kind::kMessage && event.channel >= kFirstCrewChannel) {
      if (crew_ && event.channel == routes_->channel()) {
        crew_->send(std::move(event.bytes));
      }
    } else if (event.connection != coordinator_) {
      if (routes_ && (event.kind == Kind::kOpened || event.kind == Kind::kLost)) {
        routes_->note(event);
      }
    } else if (event.kind == Kind::kOpened) {
      has_connected_ = true;
    } else if (event.kind == Kind::kLost && !is_done_) {
      throw RunError(describe_loss(event.bytes));
    } else if (event.kind == Kind::kMessage && event.channel == kGreetingChannel) {
      throw RunError(
          fmt::format("host '{}' has {}, but the coordinator has {}; use the same on all",
                      settings_.name, relay_version(), event.bytes));
    } else if (event.kind == Kind::kMessage) {
      obey(decode_relay_message(event.bytes));
    }
  }

  [[nodiscard]] std::string describe_loss(const std::string& cause) const {
    const std::string endpoint = settings_.coordinator.endpoint();
    if (has_connected_) {
      return fmt::format("host '{}' has lost the coordinator at {}: {}", settings_.name, endpoint,
                         cause);
    }
    return fmt::format(
        "host '{}' cannot join the coordinator at {}: {}; check the address and firewalls, and "
        "that the key file is of this very run",
        settings_.name, endpoint, cause);
  }

  void obey(RelayMessage message) {
    if (const auto* welcome = std::get_if<Welcome>(&message)) {
      const std::chrono::milliseconds timeout(welcome->timeout_ms);
      patience_ = kTimeoutsUntilRelayEnds * timeout;
      next_renewal_ = {};
      connections_.set_patience(timeout);
      connections_.set_patience(coordinator_, patience_);
      return;
    }
    crew_.reset();
    routes_.reset();
    if (auto* muster = std::get_if<Muster>(&message)) {
      start_crew(std::move(*muster));
    } else if (const auto* farewell = std::get_if<Farewell>(&message)) {
      if (!farewell->complaint.empty()) {
        throw RunError(fmt::format("the coordinator has dropped host '{}': {}", settings_.name,
                                   farewell->complaint));
      }
      is_done_ = true;
    }
  }

  void start_crew(Muster muster) {
    const WorkerRange range = muster.sites.at(muster.own_site).workers;
    first_worker_ = range.first;
    routes_.emplace(connections_, coordinator_, settings_.key.member.public_key, std::move(muster));
    try {
      crew_.emplace(settings_.worker_program, range);
    } catch (const RunError& error) {
      fail_crew(error);
    }
  }

  const RelaySettings& settings_;
  std::chrono::milliseconds patience_;
  Lease lease_;
  std::chrono::steady_clock::time_point next_renewal_;
  Connections connections_;
  ConnectionId coordinator_{};
  std::optional<PeerRoutes> routes_;
  std::optional<LocalCrew> crew_;  // Never without routes.
  std::uint32_t first_worker_ = 0;
  bool has_connected_ = false;
  bool is_done_ = false;
};

}  // namespace

void serve_as_relay(const RelaySettings& settings) {
  // The ssh that carries standard error may end first.
  std::signal(SIGPIPE, SIG_IGN);
  allow_open_files(0);
  HostRelay(settings).serve();
}

}  // namespace fedsim
