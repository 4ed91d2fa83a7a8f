# Path exploration: six ASes all peer with each other and export everything. When the prefix is
# withdrawn, they try ever longer paths through each other before they give it up.
#
#   fedsim run scenarios/examples/clique.yaml --mode sequential --out out
#
# The time to converge grows with the MRAI: try `--set bgp.mrai=5s`.
duration: 400s

bgp:
  policy: shortest_path
  mrai: 30s
  processing: {per_update: 10ms, spread: 50%}
  originate:
    - {as: 1, prefix: 203.0.113.0/24}

nodes:
  - {name: r1, as: 1, domain: west}
  - {name: r2, as: 2, domain: west}
  - {name: r3, as: 3, domain: west}
  - {name: r4, as: 4, domain: east}
  - {name: r5, as: 5, domain: east}
  - {name: r6, as: 6, domain: east}

links:
  - {between: [r1, r2]}
  - {between: [r1, r3]}
  - {between: [r1, r4]}
  - {between: [r1, r5]}
  - {between: [r1, r6]}
  - {between: [r2, r3]}
  - {between: [r2, r4]}
  - {between: [r2, r5]}
  - {between: [r2, r6]}
  - {between: [r3, r4]}
  - {between: [r3, r5]}
  - {between: [r3, r6]}
  - {between: [r4, r5]}
  - {between: [r4, r6]}
  - {between: [r5, r6]}

flows:
  - {name: probe, type: udp, from: r6, to: r1, payload: 100, interval: 1s, start: 50s}

events:
  - {at: 100s, withdraw: {as: 1, prefix: 203.0.113.0/24}}
