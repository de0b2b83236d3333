"""A synthetic town whose ground is known everywhere: for the demo, the tests and the benchmarks."""
