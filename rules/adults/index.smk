rule adult_index:
    """The Adult Index, its streams' contributions, and each lake's status."""
    input:
        runs=graph.any_of(rules.stream_runs.output.stream_runs, checked("index_history")),
        history=graph.optional(checked("stream_estimates")),
        streams=graph.optional(checked("streams")),
        treatments=graph.optional(checked("stream_treatments")),
    output:
        **results("adult_status"),
        index_change=table("index_change"),
        adult_index=table("adult_index"),
        index_contributions=table("index_contributions"),
        by_lake=table("index_by_lake"),
    priority: 1  # Most of the adults' steps wait for it.
    localrule: True
    params:
        step=graph.step("adults/index/adult_index.py", settings=["adult_index"]),
    run:
        graph.run(params.step)


rule index_forecast:
    """The index of the year after the last, and a test of that forecast on past years."""
    input:
        index_series=rules.adult_index.output.adult_index,
        contributions=rules.adult_index.output.index_contributions,
        runs=graph.optional(rules.stream_runs.output.stream_runs),
        progress=graph.optional(table("run_progress")),
    output:
        **results("index_forecast"),
        test=table("index_forecast_test"),
    localrule: True
    params:
        step=graph.step("adults/index/index_forecast.py"),
    run:
        graph.run(params.step)


rule index_figures:
    """The index through the years. Slow figures are steps of their own, to use every core."""
    input:
        index_series=rules.adult_index.output.adult_index,
    output:
        index_series=figure("adult_index"),
        lake_wide=figure("lake_wide_adults"),
    localrule: True
    params:
        step=graph.step("adults/index/index_figures.py"),
    run:
        graph.run(params.step)


rule contribution_figures:
    """Each index stream through the years."""
    input:
        contributions=rules.adult_index.output.index_contributions,
    output:
        by_stream=figure("index_contributions"),
        stacked=figure("stacked_contributions"),
    localrule: True
    params:
        step=graph.step("adults/index/contribution_figures.py"),
    run:
        graph.run(params.step)


rule latest_runs:
    """The latest year's runs on a map."""
    input:
        runs=rules.stream_runs.output.stream_runs,
        contributions=rules.adult_index.output.index_contributions,
        history=graph.optional(checked("stream_estimates")),
        streams=graph.optional(checked("streams")),
    output:
        **results("latest_runs"),
    localrule: True
    params:
        step=graph.step(
            "adults/index/latest_runs.py",
            resources=[layout.OUTLINES],
        ),
    run:
        graph.run(params.step)


rule trap_efficiencies:
    """Each trap's efficiency over the years."""
    input:
        runs=rules.stream_runs.output.stream_runs,
        history=graph.optional(checked("stream_estimates")),
        streams=graph.optional(checked("streams")),
    output:
        **results("trap_efficiencies"),
    localrule: True
    params:
        step=graph.step(
            "adults/index/trap_efficiencies.py",
            settings=["adult_index.estimator", "adult_index.lakes"],
        ),
    run:
        graph.run(params.step)


rule adult_files:
    """The two histories and the targets, in the Commission's layouts."""
    input:
        index_series=rules.adult_index.output.adult_index,
        contributions=rules.adult_index.output.index_contributions,
        runs=graph.optional(rules.stream_runs.output.stream_runs),
        history=graph.optional(checked("stream_estimates"), as_written("stream_estimates")),
        lake_cells=graph.optional(as_written("index_history")),
        streams=graph.optional(checked("streams")),
    output:
        listing=table("adult_files"),
    localrule: True
    params:
        step=graph.step(
            "adults/index/adult_files.py",
            settings=["adult_index.estimator"],
            commission_files=[
                "AdultStreamThruYYYY.csv",
                "AdultLakeThruYYYY.csv",
                "AdultTargetYYYY.csv",
            ],
        ),
    run:
        graph.run(params.step)
