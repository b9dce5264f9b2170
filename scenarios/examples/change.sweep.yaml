# The comparison of ways to follow change in docs/routing.md. A fifth of a city's streams change a value each minute.
scenario:
  network: { topology: three-tier, nodes: 1000 }
  streams: { count: 3000, numeric: [elevation_m] }
  routing: { masterBits: 0 }
  physical:
    links: [{ preset: cellular }, { tier: device, preset: "802.15.4" }]
  timeline:
    - together:
        - update: { perSecond: 10, minutes: 20, drift: { elevation_m: 50 } }
        - { at: { minutes: 15 }, query: { perSecond: 10, minutes: 5, terms: 3, ranges: 0.5 } }
list:
  - { routing.advertise: everywhere }
  - { routing.advertise: everywhere, routing.withdraw: true }
  - { routing.advertise: everywhere, triggers.period: { minutes: 5 } }
  - { routing.advertise: rootward }
  - { routing.advertise: rootward, routing.withdraw: true }
  - { routing.advertise: rootward, triggers.period: { minutes: 5 } }
