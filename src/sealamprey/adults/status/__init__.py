"""The Commission's status report: each lake's adults, marks on trout, and trout."""
