rule stream_runs:
    """The spawning run of each stream and year."""
    input:
        records=graph.any_of(
            [checked("trap_catches"), checked("recaptures")], checked("stream_estimates")
        ),
        catches=graph.optional(checked("trap_catches")),
        names=graph.optional(checked("streams")),
        truth=graph.optional(rules.simulate_lake.output.truth_streams),
    output:
        **results("stream_runs"),
        weeks=fitted("season_weeks"),
        timing=fitted("season_timing"),
    localrule: True
    params:
        step=graph.step(
            "adults/stream_runs.py",
            settings=["stream_runs.min_recaptures", "stream_runs.marked_at"],
        ),
    shell:
        RUN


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
        step=graph.step("adults/weekly_runs.py"),
    shell:
        RUN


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
        step=graph.step("adults/cpe_index.py", settings=["cpe", "stream_runs.marked_at"]),
    shell:
        RUN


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
        step=graph.step("adults/estimator_ratios.py"),
    shell:
        RUN


rule adult_index:
    """The Adult Index, its streams' contributions, and each lake's status."""
    input:
        runs=rules.stream_runs.output.stream_runs,
        history=graph.optional(checked("stream_estimates")),
        streams=graph.optional(checked("streams")),
    output:
        **results("adult_status", "adult_index", "index_contributions"),
    localrule: True
    params:
        step=graph.step("adults/adult_index.py", settings=["adult_index"]),
    shell:
        RUN


rule lake_spawners:
    """Expand the stream runs to all the streams of a lake."""
    input:
        runs=rules.stream_runs.output.stream_runs,
        streams=checked("streams"),
        truth=graph.optional(rules.simulate_lake.output.truth_lake),
    output:
        **results("lake_spawners"),
    localrule: True
    params:
        step=graph.step("adults/lake_spawners.py", settings=["lake_spawners"]),
    shell:
        RUN


rule lake_replicates:
    """One shard of the bootstrap of the lake regression."""
    input:
        runs=rules.stream_runs.output.stream_runs,
        streams=checked("streams"),
    output:
        shard=shard("lake_replicates"),
    retries: 2
    resources:
        mem_mb=1000,
        runtime=graph.minutes(per_million=2),
    params:
        step=graph.step(
            "adults/lake_replicates.py",
            settings=["lake_spawners"],
            replicates="bootstrap.replicates",
        ),
    shell:
        RUN


rule lake_bootstrap:
    """The lake regression's parameters and total, beside their bootstrap."""
    input:
        runs=rules.stream_runs.output.stream_runs,
        streams=checked("streams"),
        shards=graph.shards(rules.lake_replicates.output.shard),
    output:
        **results("lake_bootstrap"),
    localrule: True
    params:
        step=graph.step("adults/lake_bootstrap.py", settings=["lake_spawners"]),
    shell:
        RUN


rule tag_abundance:
    """Lake-wide abundance of transformers and parasitic juveniles, from coded wire tags."""
    input:
        releases=checked("tag_releases"),
        recoveries=checked("tag_recoveries"),
    output:
        **results("tag_abundance"),
    localrule: True
    params:
        step=graph.step("adults/tag_abundance.py"),
    shell:
        RUN


rule integrated_abundance:
    """One series from the lake totals and the tags, with their scaling constants."""
    input:
        spawners=rules.lake_spawners.output.lake_spawners,
        tags=rules.tag_abundance.output.tag_abundance,
        truth=graph.optional(rules.simulate_lake.output.truth_lake),
    output:
        **results("integrated_abundance", "scaling_constants"),
    localrule: True
    params:
        step=graph.step("adults/integrated_abundance.py"),
    shell:
        RUN


rule allocation_runs:
    """One shard of the simulated trades of tags for traps."""
    input:
        runs=rules.stream_runs.output.stream_runs,
        streams=checked("streams"),
        releases=checked("tag_releases"),
        recoveries=checked("tag_recoveries"),
    output:
        shard=shard("allocation_runs"),
    retries: 2
    resources:
        mem_mb=1000,
        runtime=graph.minutes(per_million=60),
    params:
        step=graph.step(
            "adults/allocation_runs.py",
            settings=["allocation", "lake_spawners"],
            replicates="simulation.runs",
        ),
    shell:
        RUN


rule sampling_allocation:
    """The precision of each split of the budget between traps and tags, and the best split."""
    input:
        runs=rules.stream_runs.output.stream_runs,
        streams=checked("streams"),
        releases=checked("tag_releases"),
        recoveries=checked("tag_recoveries"),
        shards=graph.shards(rules.allocation_runs.output.shard),
    output:
        **results("sampling_allocation"),
        best=table("best_allocation"),
    localrule: True
    params:
        step=graph.step("adults/sampling_allocation.py", settings=["allocation", "lake_spawners"]),
    shell:
        RUN
