# Abilene, the backbone of Internet2 from 2004 to 2007: 11 cities and 14 OC-192 links.
#
#   fedsim compare scenarios/examples/abilene.yaml --out out
#
# Cities, links and rates are the real ones. Delays are great circles at 200,000 km/s, and weights
# are their lengths in km, so routes take the shortest way. Domains and traffic are made up.
duration: 4.5s  # About 50 million packet-hops.

defaults:
  link: {rate: 9.953Gbps}

nodes:
  - {name: seattle, domain: west, latitude: 47.61, longitude: -122.33}
  - {name: sunnyvale, domain: west, latitude: 37.37, longitude: -122.04}
  - {name: los_angeles, domain: west, latitude: 34.05, longitude: -118.24}
  - {name: denver, domain: west, latitude: 39.74, longitude: -104.99}
  - {name: kansas_city, domain: west, latitude: 39.10, longitude: -94.58}
  - {name: houston, domain: east, latitude: 29.76, longitude: -95.37}
  - {name: indianapolis, domain: east, latitude: 39.77, longitude: -86.16}
  - {name: chicago, domain: east, latitude: 41.88, longitude: -87.63}
  - {name: atlanta, domain: east, latitude: 33.75, longitude: -84.39}
  - {name: washington, domain: east, latitude: 38.91, longitude: -77.04}
  - {name: new_york, domain: east, latitude: 40.71, longitude: -74.01}

links:
  - {between: [seattle, sunnyvale], delay: 5.7ms, weight: 1140}
  - {between: [seattle, denver], delay: 8.2ms, weight: 1640}
  - {between: [sunnyvale, los_angeles], delay: 2.5ms, weight: 500}
  - {between: [sunnyvale, denver], delay: 7.5ms, weight: 1500}
  - {between: [los_angeles, houston], delay: 11.0ms, weight: 2210}
  - {between: [denver, kansas_city], delay: 4.5ms, weight: 900}
  - {between: [kansas_city, houston], delay: 5.2ms, weight: 1040}
  - {between: [kansas_city, indianapolis], delay: 3.6ms, weight: 730}
  - {between: [houston, atlanta], delay: 5.6ms, weight: 1130}
  - {between: [indianapolis, chicago], delay: 1.3ms, weight: 270}
  - {between: [indianapolis, atlanta], delay: 3.4ms, weight: 690}
  - {between: [chicago, new_york], delay: 5.7ms, weight: 1140}
  - {between: [atlanta, washington], delay: 4.4ms, weight: 870}
  - {between: [washington, new_york], delay: 1.6ms, weight: 330}

# A Poisson flow between every two cities, all scaled so that the busiest link is 80% full.
# Try `--set traffic.load=110%` to overload it.
traffic: {pattern: uniform, load: 80%, payload: 1000}
