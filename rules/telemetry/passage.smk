rule passage:
    """MCMC of movement, dam passage and trap capture, with its checks and other priors."""
    input:
        fish=graph.first_of(
            checked("encounter_histories"), [checked("detections"), checked("sites")]
        ),
        sites=graph.optional(checked("sites")),
        tagged=graph.optional(checked("tagged_fish")),
        receivers=graph.optional(checked("receivers")),
    output:
        **results("passage_parameters", "barrier_test"),
        **results("passage_checks", "passage_sensitivity", "capture_by_date"),
        densities=figure("passage_densities"),
        traces=figure("passage_traces"),
        draws=fitted("passage_draws"),
        trend=table("capture_trend"),
    retries: 2
    resources:
        mem_mb=graph.per_attempt(2000),
        runtime=graph.per_attempt(20),
    params:
        step=graph.step(
            "telemetry/passage/passage.py",
            settings=["passage", "routes"],
            random=True,
            in_retrospective=False,
        ),
    run:
        graph.run(params.step)
