rule lake_spawners:
    """Expand the stream runs to all the streams of a lake."""
    input:
        runs=rules.stream_runs.output.stream_runs,
        streams=checked("streams"),
        truth=graph.optional(rules.simulate_lake.output.truth_lake),
    output:
        **results("lake_spawners", "lake_sensitivity"),
    localrule: True
    params:
        step=graph.step("adults/lake/lake_spawners.py", settings=["lake_spawners"]),
    run:
        graph.run(params.step)


rule lake_replicates:
    """One shard of the bootstrap of the lake regression."""
    input:
        runs=rules.stream_runs.output.stream_runs,
        streams=checked("streams"),
    output:
        shard=shard("lake_replicates"),
    retries: 2
    resources:
        mem_mb=graph.per_attempt(1000),
        runtime=graph.minutes(per_million=2),
    params:
        step=graph.step(
            "adults/lake/lake_replicates.py",
            settings=["lake_spawners"],
            replicates="bootstrap.replicates",
        ),
    run:
        graph.run(params.step)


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
        step=graph.step("adults/lake/lake_bootstrap.py", settings=["lake_spawners"]),
    run:
        graph.run(params.step)


rule tag_abundance:
    """Lake-wide abundance of transformers and parasitic juveniles, from coded wire tags."""
    input:
        releases=checked("tag_releases"),
        recoveries=checked("tag_recoveries"),
    output:
        **results("tag_abundance"),
    localrule: True
    params:
        step=graph.step("adults/lake/tag_abundance.py"),
    run:
        graph.run(params.step)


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
        step=graph.step("adults/lake/integrated_abundance.py"),
    run:
        graph.run(params.step)
