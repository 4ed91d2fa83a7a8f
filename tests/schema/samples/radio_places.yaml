radio:
  nodes:
    - [10, 20]
    - {name: bus, at: [0, 0], moves: [[5s, 900, 0, 12]]}
  field: [1km, 1000]
  areas: [2, 1]
  margin: 600m
  propagation: free_space
  range: 250
  sense_range: 500m
  capture: 6dB
  frequency: 2.4GHz
  antenna_height: 2
  rate: 11Mbps
  basic_rate: 2Mbps
  rts: 500
  queue: 20
  slot: 9us
  sifs: 16us
  preamble: 20us
  window: [15, 1023]
  attempts: 6
  attempts_after_cts: 3
  routing: direct
  hello: 2s
