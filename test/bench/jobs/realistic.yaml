# The paper-scale job as an engineer would run it: the recommended routing, on links and nodes with limits.
network: { nodes: 30000 }
streams: { count: 100000 }
routing: { masterBits: 0, trees: 8, roots: degree, signatureBits: 32, rebalance: true }
physical:
  links: [{ delayMs: 5, bitsPerSecond: 1000000 }]
  nodes: [{ messagesPerSecond: 2000 }]
timeline:
  - query: { count: 10000, perSecond: 100 }
