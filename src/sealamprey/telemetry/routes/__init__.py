"""Where fish go, and when: Holbrook (2015), chapter 3."""
