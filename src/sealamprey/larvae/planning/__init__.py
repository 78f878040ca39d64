"""Which plots to treat: forecasts, the plan, and strategies over the years."""
