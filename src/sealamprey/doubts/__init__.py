"""One model of doubt: the statuses, and how they reach every number that rests on them."""
