duration: 2s
time_ratio: 2
nodes:
  - {name: a, speed: 50%}
  - b
links:
  - {between: [a, b]}
programs:
  - {host: a, command: [sleep, 100], stop: 200ms, expect: running}
  - host: b
    command: [sh, -c, "exit $STATUS"]
    start: 100ms
    expect: 3
    directory: .
    environment: {STATUS: 3}
    tcp: {congestion: cubic, window: 64KiB, mss: 1000, initial_window: 4, ack_every: 1, ack_delay: 40ms,
          min_timeout: 200ms, sack: true, ecn: false}
