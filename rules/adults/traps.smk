rule stream_runs:
    """The spawning run of each stream and year."""
    input:
        records=graph.any_of(
            [checked("trap_catches"), checked("recaptures")], checked("stream_estimates")
        ),
        catches=graph.optional(checked("trap_catches")),
        names=graph.optional(checked("streams")),
    output:
        stream_runs=table("stream_runs"),
        weeks=fitted("season_weeks"),
        timing=fitted("season_timing"),
        curves=fitted("season_curves"),
    localrule: True
    params:
        step=graph.step(
            "adults/traps/stream_runs.py",
            settings=[
                "stream_runs.min_recaptures",
                "stream_runs.marked_at",
                "stream_runs.under_way",
            ],
        ),
    run:
        graph.run(params.step)


rule stream_figure:
    """Their figure. It is slow to draw, so the steps that read the runs do not wait for it."""
    input:
        runs=rules.stream_runs.output.stream_runs,
        history=graph.optional(checked("stream_estimates")),
        names=graph.optional(checked("streams")),
        truth=graph.optional(rules.simulate_lake.output.truth_streams),
    output:
        figure=figure("stream_runs"),
    localrule: True
    params:
        step=graph.step("adults/traps/stream_figure.py", settings=["adult_index.lakes"]),
    run:
        graph.run(params.step)


rule weekly_runs:
    """Each season's run and trap efficiency by week, and when its fish arrived."""
    input:
        catches=checked("trap_catches"),
        weeks=rules.stream_runs.output.weeks,
        timing=rules.stream_runs.output.timing,
        names=graph.optional(checked("streams")),
    output:
        **results("weekly_runs", "run_timing"),
    localrule: True
    params:
        step=graph.step("adults/traps/weekly_runs.py"),
    run:
        graph.run(params.step)


rule run_progress:
    """How far each run that is under way has come, against its usual course."""
    input:
        catches=checked("trap_catches"),
        runs=rules.stream_runs.output.stream_runs,
        curves=rules.stream_runs.output.curves,
        names=graph.optional(checked("streams")),
    output:
        **results("run_progress"),
    localrule: True
    params:
        step=graph.step("adults/traps/run_progress.py"),
    run:
        graph.run(params.step)


rule cpe_index:
    """Catch per effort by gear, each gear's catchability, and one index across gears."""
    input:
        catches=checked("trap_catches"),
        streams=checked("streams"),
        runs=graph.optional(rules.stream_runs.output.stream_runs),
    output:
        **results("gear_catchability", "cpe_index"),
        by_gear=table("gear_cpe"),
    localrule: True
    params:
        step=graph.step("adults/traps/cpe_index.py", settings=["cpe", "stream_runs.marked_at"]),
    run:
        graph.run(params.step)


rule estimator_ratios:
    """Where Schaefer and Petersen part from the recommended estimate, and why."""
    input:
        runs=rules.stream_runs.output.stream_runs,
        catches=checked("trap_catches"),
        recaptures=checked("recaptures"),
    output:
        **results("estimator_ratios", "schaefer_petersen"),
    localrule: True
    params:
        step=graph.step("adults/traps/estimator_ratios.py"),
    run:
        graph.run(params.step)
