rule routes:
    """Each fish's arrivals on the network, and where fish stop, turn and choose."""
    input:
        detections=checked("detections"),
        sites=checked("sites"),
        tagged=graph.optional(checked("tagged_fish")),
        receivers=graph.optional(checked("receivers")),
    output:
        **results(
            "route_flows",
            "final_sites",
            "final_groups",
            "site_transitions",
            "route_choice",
            "detection_rates",
            "travel_times",
            "residence_times",
        ),
        filters=table("filter_counts"),
        fates=table("fish_fates"),
        arrivals=table("arrivals"),
        doubts=table("doubtful_moves"),
    localrule: True
    params:
        step=graph.step("telemetry/routes/routes.py", settings=["routes"], random=True),
    run:
        graph.run(params.step)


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
    threads: graph.mcmc_threads
    resources:
        mem_mb=graph.per_attempt(2000),
        runtime=graph.per_attempt(30),
    params:
        step=graph.step("telemetry/routes/seasonal_routes.py", settings=["seasonal"], random=True),
    run:
        graph.run(params.step)
