"""The input tables that each simulator writes."""

SIMULATED_TABLES = {
    "lake": (
        "streams",
        "trap_catches",
        "recaptures",
        "stream_treatments",
        "spawner_biology",
        "tag_releases",
        "tag_recoveries",
        "wounding_rates",
        "trout_lifts",
        "trout_marks",
        "trout_surveys",
        "control_effort",
    ),
    "river": (
        "larval_samples",
        "larval_lengths",
        "plots",
        "strata",
        "plot_treatments",
        "female_spawners",
        "aged_larvae",
    ),
    "streams": (
        "recruitment_surveys",
        "habitat_transects",
        "backpack_plots",
        "backpack_lengths",
        "cohort_lengths",
    ),
    "basin": (
        "treatment_units",
        "stream_treatments",
        "backpack_plots",
        "backpack_lengths",
        "index_history",
    ),
    "migration": ("detections", "sites", "tagged_fish", "river_conditions", "daily_catches"),
}
