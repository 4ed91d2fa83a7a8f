# Three homes download a large file while they browse the web. Their lines differ only in how the
# queue is managed. A drop-tail queue fills, and every page waits behind the download; RED and CoDel
# drop early to keep the queue short. Compare `mean_delay_s` of the downloads in out/flows.csv:
#
#   fedsim run scenarios/examples/tcp_queues.yaml --out out
#   fedsim run scenarios/examples/tcp_queues.yaml --set defaults.flow.congestion=cubic --out out
duration: 60s
start_jitter: 20ms  # Keeps the connections out of step.

defaults:
  link: {rate: 20Mbps, delay: 5ms, queue: 300}
  flow: {congestion: newreno}

distributions:
  # Sizes, each with the share of responses that are no larger: most are small, a few are huge.
  pages: [[1KB, 0], [10KB, 0.6], [100KB, 0.95], [1MB, 1]]

nodes:
  - {name: server, domain: hosting}
  - {name: exchange, domain: access}
  - {name: droptail_home, domain: access}
  - {name: red_home, domain: access}
  - {name: codel_home, domain: access}

links:
  - {between: [server, exchange], rate: 1Gbps, delay: 15ms}
  - {between: [exchange, droptail_home], discipline: droptail}
  - {between: [exchange, red_home], discipline: red, red: {min_threshold: 20, max_threshold: 60}}
  - {between: [exchange, codel_home], discipline: codel}

flows:
  # Without `bytes`, a TCP flow sends until the end.
  - {name: droptail_download, type: tcp, from: server, to: droptail_home}
  - {name: red_download, type: tcp, from: server, to: red_home}
  - {name: codel_download, type: tcp, from: server, to: codel_home}
  # A web flow leads from the client to the server that it asks.
  - {name: droptail_web, type: web, from: droptail_home, to: server, sizes: pages, think: 1s}
  - {name: red_web, type: web, from: red_home, to: server, sizes: pages, think: 1s}
  - {name: codel_web, type: web, from: codel_home, to: server, sizes: pages, think: 1s}
