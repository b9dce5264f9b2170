# The paper's largest experiment, on a synthetic catalogue.
network:
  nodes: 30000
streams:
  count: 100000
timeline:
  - query: { count: 10000 }
