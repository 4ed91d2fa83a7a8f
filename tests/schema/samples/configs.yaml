bgp:
  unsupported: skip
  damping: true
  configs:
    r1.conf: |
      interface eth0
       ip address 10.0.0.1/30
    r2.conf: [interface eth0, " ip address 10.0.0.2/30"]
traffic: {pattern: uniform, load: 0.1}
