"""`permbench calibrate`: runs permbench where the right answer is known, and counts its errors."""
