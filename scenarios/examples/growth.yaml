# 30,000 nodes grow until their new keywords trigger a rebuild of all tables. Then two futures are compared under load.
network:
  nodes: 30000
streams:
  count: 100000 # synthetic, since no file is named
routing:
  preset: lean # the smallest tables
triggers:
  newDescriptors: 8000
physical:
  links: [{ delayMs: 5, bitsPerSecond: 1000000, queueBytes: 20000 }]
  nodes: [{ messagesPerSecond: 2000 }]
timeline:
  - grow: { rate: 0.11, years: 2, everyMonths: 4, queries: 500 }
  - expect: { reestablishments: { min: 1 }, recall: { min: 0.99 } }
  - branches:
      calm:
        - query: { perSecond: 200, seconds: 12 }
      outage: # a seventh of the network fails, and later returns
        - together:
            - query: { perSecond: 200, seconds: 12 }
            - { at: { seconds: 2 }, crash: { region: 3 } }
            - { at: { seconds: 7 }, restart: {} }
