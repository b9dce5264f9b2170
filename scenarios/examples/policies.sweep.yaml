# The comparison in docs/routing.md. Add --set streams.file=… for a catalogue of your own.
scenario:
  network: { nodes: 30000 }
  streams: { count: 100000 }
  timeline:
    - query: { count: 10000 }
list:
  - { routing.scheme: none }
  - { routing.scheme: hash, routing.masterBits: 8 }
  - { routing.scheme: hash, routing.masterBits: 0 }
  - { routing.scheme: hash, routing.masterBits: 0, routing.budget: 4096 }
  - { routing.scheme: meaning, routing.masterBits: 8 }
  - { routing.scheme: meaning, routing.masterBits: 0 }
  - { routing.scheme: alphabetical }
grid:
  streams.placement: [random, region]
