"""Result files: permbench's own format, and readers for Google Benchmark's and hyperfine's."""
