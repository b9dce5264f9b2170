# The main job, with default routing: establish, double the network, and reestablish.
network: { nodes: 30000 }
streams: { count: 100000 }
timeline:
  - query: { count: 10000 }
  - grow: { nodes: 30000, streams: 37059 }
  - query: { count: 10000 }
  - reestablish: {}
  - query: { count: 10000 }
