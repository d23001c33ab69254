"""The charts. They are drawn from stored results, and measure nothing."""
