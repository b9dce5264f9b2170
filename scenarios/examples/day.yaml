# A day in a city of 2,000 nodes: a morning peak, popular queries, values that change, and the outages of day.csv.
network:
  topology: three-tier
  nodes: 2000

streams:
  count: 5000
  on: { tier: device }
  numeric: [interval]

routing:
  preset: lean # tables follow the changes, and devices hold none

physical:
  links:
    - { preset: cellular }
    - { tier: device, preset: "802.15.4" }

timeline:
  - together:
      - query:
          hours: 24
          perSecond: [0.2, 0.2, 0.2, 0.2, 0.3, 0.8, 2, 5, 6, 3, 2, 2, 2, 2, 2, 2, 3, 4, 3, 2, 1, 0.8, 0.5, 0.3] # hour by hour
          pool: 2000 # a few of these are asked again and again
          zipf: 0.9
          terms: 3
          from: { tier: device }
      - update: { hours: 24, perSecond: 0.2, fraction: 0.2, drift: { interval: 30 } }
      - replay: { file: day.csv }
  - expect: { recall: { min: 0.99 } }
