nodes:
  - {name: a, domain: east}
  - {name: b, domain: west}
links:
  - {between: [a, b]}
domains:
  east: {simulator: ns3, tcp: all, names: [[node, a, gateway]]}
  west: {simulator: fifo, program: python3, arguments: [fifo_domain.py]}
