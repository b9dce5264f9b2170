# 30,000 nodes grow by a quarter, in two halves. The second brings enough new keywords to trigger a reestablishment.
network:
  nodes: 30000
streams:
  count: 100000 # synthetic, since no file is named
triggers:
  newDescriptors: 8000
timeline:
  - query: { count: 2000 }
  - grow: { nodes: 3750, streams: 12500 }
  - grow: { nodes: 3750, streams: 12500 }
  - query: { count: 2000 }
  - expect: { recall: { min: 1 } }
