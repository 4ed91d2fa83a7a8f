#pragma once

#include <string_view>

namespace fedsim::testing {

/// Four ASes with TCP, and UDP that overloads a link. A link and a router fail and come back, and
/// everything that routers can record is recorded.
inline constexpr std::string_view kFailingAses = R"(
duration: 20s
defaults: {link: {rate: 1Mbps, delay: 5ms, queue: 10}}
nodes: [{name: a, as: 1}, {name: b, as: 2}, {name: c, as: 3}, {name: d, as: 4}]
links: [{between: [a, b]}, {between: [b, c]}, {between: [c, d], loss: 1%}, {between: [d, a]}]
bgp: {policy: shortest_path, mrai: 1s, keepalive: 1s, hold: 3s, mrt: all}
events:
  - {at: 6s, link_down: [a, b]}
  - {at: 9.3s, router_down: c}
  - {at: 11s, link_up: [a, b]}
  - {at: 13s, router_up: c}
flows:
  - {name: u, type: udp, from: a, to: c, payload: 1000, interval: 8ms, arrivals: poisson, start: 3s}
  - {name: t, type: tcp, from: b, to: d, bytes: 600kB, start: 4s, min_timeout: 200ms}
)";

}  // namespace fedsim::testing
