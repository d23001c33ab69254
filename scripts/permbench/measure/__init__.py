"""Chooses, verifies and samples benchmarks. Google Benchmark and hyperfine read the clocks."""
