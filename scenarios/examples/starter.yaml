# Every key has a default. `dbnsim check` shows how this file is understood, and `dbnsim run` runs it.
seed: 1

network:
  nodes: 1000
  topology: mesh # mesh | tree | scale-free | geometric | three-tier
  # file: map.graphml # a map of your own, in place of the two keys above

streams:
  # file: stations.csv # CSV, TSV, JSON, GeoJSON or xlsx; without it, a synthetic catalogue
  count: 3000 # a seeded sample; the other rows feed `grow`
  placement: random # random | region
  # numeric: [elevation_m] # for range queries

routing:
  preset: lean # for small devices behind gateways; resilient for meshes; without it, the paper's routing
  scheme: hash # hash | meaning | alphabetical, or a baseline such as none
  coverage: 1 # lower gives smaller tables and more traffic
  # budget: 4096 # the most entries in any one table
# triggers:
#   newDescriptors: 1000 # reestablish once this many keywords are new

timeline: # in order; each step runs until the network is quiet
  - query: { count: 1000 }
  - grow: { nodes: 200, streams: 600 }
  - crash: { fraction: 0.05 }
  - query: { count: 1000 }
  - expect: { recall: { min: 1 } }
