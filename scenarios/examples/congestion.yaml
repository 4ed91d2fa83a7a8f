# Congestion in one domain changes what the next one receives.
#
#   source --- west ======= middle ======= east --- sink
#                   10 Mbit/s      10 Mbit/s
#
# `through` crosses both slow links. From 10 s to 20 s, `surge` overloads the first, so less of
# `through` reaches the second, where `local` competes with it all along. The domains must agree on
# this, interval by interval. Compare with the sequential run, then see what shadows are worth:
#
#   fedsim compare scenarios/examples/congestion.yaml --out out
#   fedsim compare scenarios/examples/congestion.yaml --shadow off --out out
duration: 30s
series: 1s  # Also record each second, to show the surge come and go.

defaults:
  link: {rate: 100Mbps, delay: 1ms, queue: 50}
  flow: {type: udp, payload: 1000, arrivals: poisson}

nodes:
  - {name: source, domain: west}
  - {name: west, domain: west}
  - {name: middle, domain: middle}
  - {name: east, domain: east}
  - {name: sink, domain: east}

links:
  - {between: [source, west]}
  - {between: [west, middle], rate: 10Mbps, delay: 5ms}
  - {between: [middle, east], rate: 10Mbps, delay: 5ms}
  - {between: [east, sink]}

flows:
  - {name: through, from: source, to: sink, rate: 6Mbps}
  - {name: surge, from: west, to: middle, rate: 8Mbps, start: 10s, stop: 20s}
  - {name: local, from: middle, to: east, rate: 4.5Mbps}
