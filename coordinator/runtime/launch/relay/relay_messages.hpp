#pragma once

#include <cstdint>
#include <string>
#include <variant>
#include <vector>

#include "common/transport/tcp_address.hpp"
#include "domain_sim/messages/messages.hpp"

namespace fedsim {

// What the coordinator and the relay on each host say to each other.

/// Plain text that any version can read. A relay starts with its version, a line break and its
/// host's name. The coordinator answers only to refuse it, with its own version.
inline constexpr std::uint64_t kGreetingChannel = 1;
inline constexpr std::uint64_t kControlChannel = 2;
/// Each crew has a new channel for its posts, so that an earlier crew's are known as such.
inline constexpr std::uint64_t kFirstCrewChannel = 3;

/// Such as "fedsim 0.1.0 (protocol 2)". Both sides must have the same.
[[nodiscard]] std::string relay_version();

/// Where a relay listens for the others.
struct RelayAddress {
  TcpAddress address;
  std::string machine;  // Its system's name, which tells whether a loopback address is of use.

  void serialize(auto& archive) { archive(address, machine); }
};

// From a relay.

struct Enlist {
  std::string name;
  std::uint32_t slots = 1;
  std::uint32_t cores = 1;
  RelayAddress relay;

  void serialize(auto& archive) { archive(name, slots, cores, relay); }
};

struct PeerTrouble {
  std::uint64_t channel = 0;
  std::uint32_t site = 0;  // A position in the muster.
  /// If not, it was never reached, and posts for it now go through the coordinator.
  bool is_lost = false;
  std::string cause;

  void serialize(auto& archive) { archive(channel, site, is_lost, cause); }
};

// From the coordinator.

struct Welcome {
  std::uint64_t timeout_ms = 0;

  void serialize(auto& archive) { archive(timeout_ms); }
};

/// Starts a crew.
struct Muster {
  struct Site {
    RelayAddress relay;
    WorkerRange workers;

    void serialize(auto& archive) { archive(relay, workers); }
  };

  std::uint64_t channel = 0;
  std::vector<Site> sites;  // In the order of their workers.
  std::uint32_t own_site = 0;

  void serialize(auto& archive) { archive(channel, sites, own_site); }
};

/// Ends the crew.
struct Disband {
  void serialize(auto& /*archive*/) {}
};

/// Ends the relay.
struct Farewell {
  std::string complaint;  // Empty at the end of the coordinator's work.

  void serialize(auto& archive) { archive(complaint); }
};

using RelayMessage = std::variant<Enlist, PeerTrouble, Welcome, Muster, Disband, Farewell>;

[[nodiscard]] std::string encode_relay_message(const RelayMessage& message);
/// Throws RunError.
[[nodiscard]] RelayMessage decode_relay_message(std::string_view bytes);

}  // namespace fedsim
