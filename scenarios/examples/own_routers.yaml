# Three routers, made from their configurations in own_routers/.
#
#   fedsim run scenarios/examples/own_routers.yaml --mode sequential --out out
#
# `office` prefers the long way to `hosting`, through `transit`. At 20 s its route map changes, and
# the upload takes the direct link. The two views of its table show the difference.
duration: 40s

bgp:
  configs: own_routers
  show:
    - {at: 19s, routers: [office]}
    - {at: 39s, routers: [office]}

nodes:
  - {name: hosting, domain: east}
  - {name: office, domain: west}
  - {name: transit, domain: west}

links:
  - {between: [office, transit], rate: 10Mbps, delay: 20ms, queue: 100}
  - {between: [transit, hosting], rate: 100Mbps, delay: 20ms}
  - {between: [office, hosting], rate: 50Mbps, delay: 5ms, queue: 100}

flows:
  - {name: upload, type: tcp, from: office, to: hosting, start: 5s}

events:
  - at: 20s
    configure:
      router: office
      lines: |
        route-map FROM-TRANSIT permit 10
         set local-preference 50
