# With the other samples, this uses every key of the schema.
format: 1
duration: 2s
seed: 7
start_jitter: 1ms
series: 0.5s
multipath: flow_hash
topology: pair.edges
defaults:
  link: {rate: 10 Mbit/s, delay: 250us, queue: 100}
  flow: {payload: 500, congestion: cubic}
distributions:
  listed: [[0, 0], [10KB, 80%], [1MB, 1]]
  counted: {file: sizes.cdf, unit: 1460}
nodes:
  - {name: a, domain: east, host: true, position: [1, -2.5]}
  - {name: b, as: 65001, host: true, latitude: 48.1, longitude: -11.5}
  - c
links:
  - between: [a, b]
    loss: 1%
    framing: 18
    weight: 2.5
    discipline: red
    ecn: true
    pcap: 100
    netflow: true
    red: {min_threshold: 5, max_threshold: 50.5, max_probability: 0.2, weight: 0.01, mean_packet: 1KB, gentle: false}
  - {between: [b, c], queue: 150KB, mark_threshold: 30KB, discipline: codel, codel: {target: 5ms, interval: 0.1s}}
flows:
  - {name: bursts, type: udp, from: a, to: b, rate: 1Mbps, arrivals: onoff, mean_on: 1s, mean_off: 2s, start: 0, stop: 1s}
  - {type: tcp, from: a, to: c, bytes: 1MiB, window: 64KiB, mss: 1000, initial_window: 4, ack_every: 1}
  - {type: transfers, from: b, to: c, interval: 50ms, sizes: listed, ack_delay: 40ms, min_timeout: 200ms}
  - {type: web, from: c, to: a, think: 1s, request: 300, sizes: counted, sack: false, ecn: true, handshake: false}
  - {from: a, to: b, trace: [[0s, 10KB], [1.5s, 400, 2MB]]}
  - {file: transfers.csv, type: tcp}
trace: {file: transfers.csv, congestion: dctcp}
traffic:
  - {pattern: hotspot, name: rush, load: 30%, max_flows: 10, seed: 3, hot_spots: [a], hot_share: 0.6}
igp: {detection: 5ms, flooding: 1ms, spf: 20ms}
