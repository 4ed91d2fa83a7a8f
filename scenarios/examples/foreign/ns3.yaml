# Four domains in a row. ns-3 runs the third, which has the bottleneck, and so the downloads' TCP.
duration: 20s
start_jitter: 20ms
domains:
  east: {simulator: ns3, names: names.csv}
defaults:
  link: {rate: 100Mbps, delay: 2ms}
nodes:
  - {name: server, domain: coast}
  - {name: coast_out, domain: coast}
  - {name: west_in, domain: west}
  - {name: west_out, domain: west}
  - {name: east_in, domain: east}
  - {name: east_out, domain: east}
  - {name: town_in, domain: town}
  - {name: client, domain: town}
links:
  - {between: [server, coast_out]}
  - {between: [coast_out, west_in]}
  - {between: [west_in, west_out]}
  - {between: [west_out, east_in]}
  - {between: [east_in, east_out], rate: 10Mbps, queue: 50}
  - {between: [east_out, town_in]}
  - {between: [town_in, client]}
flows:
  - {name: download-1, type: tcp, from: server, to: client}
  - {name: download-2, type: tcp, from: server, to: client, start: 1s}
  - {name: call, type: udp, from: server, to: client, payload: 160, interval: 20ms, arrivals: poisson}
  - {name: answer, type: udp, from: client, to: server, payload: 160, interval: 20ms, arrivals: poisson}
