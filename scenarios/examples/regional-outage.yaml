# One of seven regions goes dark while queries are in flight, and later returns.
# Try --set routing.preset= --set routing.repair=false to see the damage without repair.
network:
  nodes: 10000
streams:
  placement: region
routing:
  preset: resilient
timeline:
  - query: { count: 1000 }
  - together:
      - query: { count: 1000, overTicks: 100 }
      - { at: 20, crash: { region: 3 } }
  - query: { count: 1000 }
  - expect: { recall: { min: 1 } } # of what can still be reached
  - restart: { region: 3 }
  - query: { count: 1000 }
  - expect: { recall: { min: 1 }, parts: { max: 1 } }
