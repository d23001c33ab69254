"""The statistics: turns stored samples into estimates, verdicts, trends and the data of tables."""
