# The root fails three times over. Stale entries then mislead queries, until a reestablishment clears them.
network:
  nodes: 10000
routing:
  masterBits: 0
  budget: 4096
timeline:
  - query: { count: 1000 }
  - repeat:
      times: 3
      steps:
        - crash: { role: root }
        - query: { count: 1000 }
        - expect: { recall: { min: 1 }, largestTable: { max: 4096 } }
  - reestablish: {}
  - query: { count: 1000 }
