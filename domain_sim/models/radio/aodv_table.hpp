#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "scenarios/model/radio_spec.hpp"

namespace fedsim {

/// What a node knows of another.
struct AodvRoute {
  RadioIndex destination = 0;
  RadioIndex next_hop = kNoRadio;  // None once the route is invalid.
  std::uint32_t sequence = 0;
  std::uint32_t newest_request = 0;
  std::uint64_t seen_requests = 0;  // The destination's, a bit each from the newest back.
  Time expires{};
  std::uint8_t hops = 0;
  bool has_users = false;  // Neighbours send by it, and must hear if it breaks.

  [[nodiscard]] bool is_valid() const { return next_hop != kNoRadio; }
  /// A higher number keeps the node's own users from offering it the route back.
  void invalidate(Time now) {
    next_hop = kNoRadio;
    has_users = false;
    expires = now;
    ++sequence;
  }

  /// Notes a request of the destination's, and returns whether it is new.
  bool note_request(std::uint32_t number) {
    constexpr std::uint32_t kRemembered = 64;
    if (number > newest_request) {
      const std::uint32_t shift = number - newest_request;
      seen_requests = shift < kRemembered ? seen_requests << shift : 0;
      newest_request = number;
    }
    const std::uint32_t age = newest_request - number;
    const std::uint64_t bit = age < kRemembered ? std::uint64_t{1} << age : 0;
    const bool is_new = (bit & ~seen_requests) != 0;
    seen_requests |= bit;
    return is_new;
  }

  void serialize(auto& archive) {
    archive(destination, next_hop, sequence, newest_request, seen_requests, expires, hops,
            has_users);
  }
};

/// A node's routes. They age when they are looked at, and so need no timers.
class AodvTable {
 public:
  /// Adds an invalid route if there is none. The result is valid until the next call.
  AodvRoute& entry(RadioIndex destination, Time now) {
    auto place = std::ranges::lower_bound(routes, destination, {}, &AodvRoute::destination);
    if (place == routes.end() || place->destination != destination) {
      if (routes.size() == routes.capacity()) {
        std::erase_if(routes, [now](const AodvRoute& each) { return is_forgotten(each, now); });
        place = std::ranges::lower_bound(routes, destination, {}, &AodvRoute::destination);
      }
      return *routes.insert(place, {.destination = destination, .expires = now});
    }
    if (is_forgotten(*place, now)) {
      *place = {.destination = destination, .expires = now};
    } else if (place->is_valid() && place->expires <= now) {
      place->invalidate(place->expires);
    }
    return *place;
  }

  void serialize(auto& archive) { archive(routes); }

  std::vector<AodvRoute> routes;  // By destination.

 private:
  static constexpr Time kDeletePeriod = 15s;

  static bool is_forgotten(const AodvRoute& route, Time now) {
    return route.expires + kDeletePeriod <= now;
  }
};

}  // namespace fedsim
