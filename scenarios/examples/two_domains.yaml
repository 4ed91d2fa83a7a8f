# The smallest federation: two domains, each simulated by a process of its own.
#
#   fedsim run scenarios/examples/two_domains.yaml --out out
#
# Nothing is congested, so out/flows.csv should show no loss, and a mean delay for `voice` of
# 12 ms on the wires plus the time to send a packet on each of the three links.
duration: 10s

defaults:
  link: {rate: 100Mbps, delay: 1ms}

nodes:
  - {name: alice, domain: west}
  - {name: west_gateway, domain: west}
  - {name: east_gateway, domain: east}
  - {name: bob, domain: east}

links:
  - {between: [alice, west_gateway]}
  - {between: [west_gateway, east_gateway], rate: 10Mbps, delay: 10ms}
  - {between: [east_gateway, bob]}

flows:
  - {name: voice, type: udp, from: alice, to: bob, payload: 160, interval: 20ms}
  - {name: video, type: udp, from: bob, to: alice, payload: 1200, rate: 4Mbps, arrivals: poisson}
