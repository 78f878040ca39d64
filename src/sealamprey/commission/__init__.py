"""Results in the layouts of the Great Lakes Fishery Commission, for its R code."""
