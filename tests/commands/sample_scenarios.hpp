#pragma once

#include <string_view>

namespace fedsim::testing {

/// 100 packets of 1000 bytes on the wire. Each takes 1 ms to send and 5 ms to arrive.
inline constexpr std::string_view kOneSteadyFlow = R"(
duration: 2s
nodes: [{name: a, domain: east}, {name: b, domain: west}]
links: [{between: [a, b], rate: 8Mbps, delay: 5ms}]
flows: [{name: steady, type: udp, from: a, to: b, payload: 972, interval: 10ms, stop: 1s}]
)";

/// UDP and TCP over two overloaded links, one in each domain.
inline constexpr std::string_view kCongestedChain = R"(
duration: 4s
defaults: {link: {rate: 10Mbps, delay: 2ms, queue: 20}}
nodes:
  - {name: a, domain: east}
  - {name: b, domain: east}
  - {name: c, domain: west}
  - {name: d, domain: west}
links: [{between: [a, b]}, {between: [b, c], rate: 1Gbps}, {between: [c, d]}]
flows:
  - {name: long, type: udp, from: a, to: d, payload: 1000, interval: 1.5ms, arrivals: poisson}
  - {name: first, type: udp, from: a, to: b, payload: 1000, interval: 1.5ms, arrivals: poisson}
  - {name: last, type: udp, from: c, to: d, payload: 1000, interval: 1.5ms, arrivals: poisson}
  - {name: file, type: tcp, from: d, to: a, bytes: 20kB, start: 0.5s, min_timeout: 200ms}
)";

}  // namespace fedsim::testing
