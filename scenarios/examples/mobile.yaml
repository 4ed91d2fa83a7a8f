# Two hundred people walk about a square of 1.8 km with radios. Some talk to each other, and one
# fetches a file through m0, which also has a wire.
#
#   fedsim compare mobile.yaml --out out/mobile
duration: 60s
nodes:
  - {name: server, domain: wired}
radio:
  nodes: 200
  field: [1800, 1800]
  waypoint: {speed: [1, 2], pause: 10s}
  areas: [2, 2]
links:
  - {between: [m0, server], rate: 10Mbps, delay: 10ms}
flows:
  - {name: download, type: tcp, from: server, to: m1, bytes: 500kB, start: 5s}
traffic: {pattern: uniform, name: talk, max_flows: 8, payload: 200, interval: 250ms}
