rule trap_performance:
    """Availability, efficiency, the tag effect, exploitation and abundance, with their checks."""
    input:
        groups=graph.first_of(
            checked("release_groups"),
            [checked(name) for name in ("detections", "sites", "tagged_fish", "receivers")],
            [checked(name) for name in ("detections", "sites", "tagged_fish")],
        ),
        seasons=graph.optional(checked("trap_seasons")),
    output:
        **results(
            "trap_performance",
            "tag_effect",
            "trap_assumptions",
            "river_spawners",
            "trap_models",
            "trap_checks",
        ),
        schaefer=table("trap_schaefer"),
    retries: 2
    threads: graph.mcmc_threads
    resources:
        mem_mb=graph.per_attempt(2000),
        runtime=graph.per_attempt(20),
    params:
        step=graph.step(
            "telemetry/traps/trap_performance.py",
            settings=["trap_performance", "routes"],
            random=True,
        ),
    run:
        graph.run(params.step)


rule catch_timing:
    """Tagged against untagged catches through the season."""
    input:
        catches=checked("daily_catches"),
    output:
        **results("catch_timing"),
        medians=table("catch_medians"),
    localrule: True
    params:
        step=graph.step("telemetry/traps/catch_timing.py"),
    run:
        graph.run(params.step)
