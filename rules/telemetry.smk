rule detection_summary:
    """False detections and events, in all and by site."""
    input:
        detections=checked("detections"),
    output:
        **results("site_detections"),
        table=table("detection_summary"),
    localrule: True
    params:
        step=graph.step("telemetry/detection_summary.py"),
    shell:
        RUN


rule fish_detections:
    """The same by fish, and each fish's track."""
    input:
        detections=checked("detections"),
        sites=graph.optional(checked("sites")),
    output:
        **results("fish_detections"),
    localrule: True
    params:
        step=graph.step("telemetry/fish_detections.py"),
    shell:
        RUN


rule passage:
    """MCMC of movement, dam passage and trap capture, with its checks and other priors."""
    input:
        fish=graph.first_of(
            checked("encounter_histories"), [checked("detections"), checked("sites")]
        ),
        sites=graph.optional(checked("sites")),
        tagged=graph.optional(checked("tagged_fish")),
    output:
        **results("passage_parameters", "barrier_test"),
        **results("passage_checks", "passage_sensitivity", "capture_by_date"),
        draws=fitted("passage_draws"),
        trend=table("capture_trend"),
    retries: 2
    resources:
        mem_mb=2000,
        runtime=lambda wildcards, attempt: 20 * attempt,
    params:
        step=graph.step(
            "telemetry/passage.py",
            settings=["passage", "routes"],
            random=True,
            studies=graph.config.simulating(None),
        ),
    shell:
        RUN


rule trap_performance:
    """Availability, efficiency, the tag effect, exploitation and abundance, with their checks."""
    input:
        groups=checked("release_groups"),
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
    resources:
        mem_mb=2000,
        runtime=lambda wildcards, attempt: 20 * attempt,
    params:
        step=graph.step("telemetry/trap_performance.py", settings=["trap_performance"], random=True),
    shell:
        RUN


rule catch_timing:
    """Tagged against untagged catches through the season."""
    input:
        catches=checked("daily_catches"),
    output:
        **results("catch_timing"),
        medians=table("catch_medians"),
    localrule: True
    params:
        step=graph.step("telemetry/catch_timing.py"),
    shell:
        RUN


rule routes:
    """Each fish's arrivals on the network, and where fish stop, turn and choose."""
    input:
        detections=checked("detections"),
        sites=checked("sites"),
        tagged=graph.optional(checked("tagged_fish")),
    output:
        **results(
            "route_flows",
            "final_sites",
            "site_transitions",
            "route_choice",
            "detection_rates",
            "travel_times",
        ),
        arrivals=table("arrivals"),
        doubts=table("doubtful_moves"),
    localrule: True
    params:
        step=graph.step("telemetry/routes.py", settings=["routes"], random=True),
    shell:
        RUN


rule seasonal_routes:
    """MCMC of splines of choosing and stopping, by date, temperature and discharge."""
    input:
        arrivals=rules.routes.output.arrivals,
        sites=checked("sites"),
        conditions=graph.optional(checked("river_conditions")),
    output:
        **results("seasonal_routes"),
        conditions_figure=figure("routes_by_conditions"),
    retries: 2
    resources:
        mem_mb=2000,
        runtime=lambda wildcards, attempt: 30 * attempt,
    params:
        step=graph.step("telemetry/seasonal_routes.py", settings=["seasonal"], random=True),
    shell:
        RUN
