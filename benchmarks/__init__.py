"""Speed, memory, bias and coverage: `make bench`, or `make bench ONLY=lakes`."""
