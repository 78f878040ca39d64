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
    ),
}
