# Five years at 11% a year (§6), sampled yearly, with a reestablishment every two years (§9.2).
network:
  nodes: 10000
triggers:
  period: { years: 2 }
timeline:
  - grow: { rate: 0.11, years: 5, everyMonths: 12, queries: 1000, placement: meaning }
  - expect: { recall: { min: 1 }, reestablishments: { min: 2, max: 2 } }
