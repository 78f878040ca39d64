"""Adult sea lampreys: trap catches, stream runs, lake totals and tags."""
