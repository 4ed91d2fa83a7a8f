# A customer with two providers loses the link to the one that its traffic comes through.
#
#   fedsim run scenarios/examples/dual_homed.yaml --mode sequential --out out
#
# At 40 s BGP moves the stream from AS 10 to AS 20, and at 80 s the link returns. out/flows.csv
# shows the packets lost meanwhile. `--set igp.detection=3s` has the routers notice the failure
# later, and loses many more.
duration: 120s

defaults:
  link: {rate: 100Mbps, delay: 5ms}

bgp:
  relationships:
    - {peers: [10, 20]}
    - {provider: 10, customer: 100}
    - {provider: 20, customer: 100}
    - {provider: 10, customer: 200}
  originate:
    - {as: 100, prefix: 203.0.113.0/24}
    - {as: 200, prefix: 198.51.100.0/24}
  mrai: 5s
  hold: 15s
  connect_retry: 10s
  show:
    - {at: 60s, routers: [as10]}

nodes:
  - {name: as10, domain: transit}
  - {name: as20, domain: transit}
  - {name: viewer, domain: as100}
  - {name: studio, domain: as200}

links:
  - {between: [as20, as100], rate: 10Mbps, delay: 20ms}  # The backup is slower.
  - {between: [viewer, as100], delay: 1ms}
  - {between: [studio, as200], delay: 1ms}

flows:
  - {name: stream, type: udp, from: studio, to: viewer, payload: 1200, rate: 4Mbps, start: 20s}

events:
  - {at: 40s, link_down: [as10, as100]}
  - {at: 80s, link_up: [as10, as100]}
