# An hour of a city's load: many small queries, spread thinly over time, while devices come and go.
network: { topology: three-tier, nodes: 3000 }
streams: { count: 10000 }
routing: { masterBits: 0, signatureBits: 32 }
physical:
  links: [{ preset: cellular }, { tier: device, preset: "802.15.4" }]
timeline:
  - together:
      - query: { perSecond: 50, seconds: 3600 }
      - churn: { seconds: 3600, fraction: 0.001, every: { seconds: 10 }, down: { seconds: 60 } }
