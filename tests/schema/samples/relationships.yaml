duration: 100s
bgp:
  relationships:
    - {peers: [1, 2]}
    - {provider: 1, customer: 3}
    - [2, 3, -1]
  policy: relationships
  stub_defaults: false
  mrai: 5s
  ibgp_mrai: 0s
  delay_withdrawals: true
  hold: 1min
  keepalive: 10s
  keepalives: all
  connect_retry: 10s
  fast_failover: false
  damping: {half_life: 5min, reuse: 700, suppress: 3000, max_suppress: 1h}
  processing: {per_update: 1ms, per_prefix: 10us, spread: 50%}
  originate:
    - {as: 3, prefix: 203.0.113.0/24}
    - {router: as2, prefix: 192.0.2.0/24}
  beacons:
    - {as: 1, prefix: 10.1.0.0/24, start: 10s, up: 20s, down: 20s}
    - {router: as2, prefix: 10.2.0.0/24, up: 1h, down: 1h}
  replay:
    - {file: updates.mrt, into: as1, start: 5s, speed: 2, peers: [64500]}
  log: all
  mrt: [as1]
  show:
    - {at: 50s, routers: [as1, as2], format: mrt}
flows:
  - {from: as1, to: as3, address: 203.0.113.7}
events:
  - {at: 10s, link_down: [as1, as3, 0]}
  - {at: 20s, link_up: [as1, as3]}
  - {at: 30s, router_down: as2}
  - {at: 40s, router_up: as2}
  - {at: 50s, announce: {as: 1, prefix: 198.51.100.0/24}}
  - {at: 60s, withdraw: {router: as1, prefix: 198.51.100.0/24}}
  - {at: 70s, clear: {router: as1, neighbor: as3, soft: in}}
  - {at: 80s, configure: {router: as1, lines: [ip route 10.9.0.0/16 blackhole]}}
