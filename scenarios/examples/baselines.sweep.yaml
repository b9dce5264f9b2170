# The comparison in docs/schemes.md. Add --set streams.file=… for a catalogue of your own.
scenario:
  network: { nodes: 30000 }
  streams: { count: 100000 }
  timeline:
    - query: { count: 1000 }
list:
  - { routing.scheme: hash }
  - { routing.scheme: none }
  - { routing.scheme: per-stream }
  - { routing.scheme: flood }
  - { routing.scheme: gsd }
  - { routing.scheme: central }
  - { routing.scheme: pskey }
  - { routing.scheme: mkey }
  - { routing.scheme: mkey, routing.segmentBits: 4 }
  - { routing.scheme: mkey, routing.bloomHashes: 1 }
  - { routing.scheme: mkey, routing.bloomHashes: 4 }
  - { routing.scheme: mkey, routing.clusterSize: 64 }
  - { routing.scheme: mkey, routing.clusterSize: 1024 }
