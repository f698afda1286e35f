"""Speed beside the peers. Run with `make bench`; docs/benchmarks.md gives the method."""
