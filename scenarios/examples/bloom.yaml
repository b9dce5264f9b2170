# Runs the scheme in bloom.mjs.
network:
  nodes: 1000
  topology: tree
routing:
  scheme: custom
  module: bloom.mjs
  options: { bits: 16384 }
