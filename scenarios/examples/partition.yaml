# A third of the network is cut off. Both sides gain streams, and find each other's once the partition heals.
network:
  nodes: 10000
timeline:
  - partition: { fraction: 0.33 }
  - add: { count: 1000 }
  - query: { count: 1000 }
  - expect: { recall: { min: 1 }, parts: { min: 2 } }
  - heal: {}
  - query: { count: 1000 }
  - expect: { recall: { min: 1 }, parts: { max: 1 } }
