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
        mem_mb=graph.per_attempt(1000),
        runtime=graph.minutes(per_million=60),
    params:
        step=graph.step(
            "adults/design/allocation_runs.py",
            settings=["allocation", "lake_spawners"],
            replicates="simulation.runs",
        ),
    run:
        graph.run(params.step)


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
        step=graph.step(
            "adults/design/sampling_allocation.py", settings=["allocation", "lake_spawners"]
        ),
    run:
        graph.run(params.step)


rule trap_advice:
    """What one to ten more traps would buy, and the transformer tags that are enough."""
    input:
        **LAKE_INPUTS,
        recommended=rules.bayesian_recommended.output,
    output:
        **results("trap_advice"),
    localrule: True
    params:
        step=graph.step(
            "adults/design/trap_advice.py", settings=[*FIT_SETTINGS, "trap_advice"], random=True
        ),
    run:
        graph.run(params.step)


rule design_trials:
    """One shard of the simulated surveys, each refitted at the mode."""
    input:
        **LAKE_INPUTS,
        releases=checked("tag_releases"),
        published=rules.bayesian_published.output,
        recommended=rules.bayesian_recommended.output,
    output:
        shard=shard("design_trials"),
    retries: 2
    resources:
        mem_mb=graph.per_attempt(2000),
        runtime=graph.minutes(per_million=20_000),
    params:
        step=graph.step(
            "adults/design/design_trials.py",
            settings=[*FIT_SETTINGS, "survey_design"],
            replicates="survey_design.trials",
            block=50,
        ),
    run:
        graph.run(params.step)


rule survey_design:
    """The precision, error and power of each mix of traps and tags, and the best mix."""
    input:
        **LAKE_INPUTS,
        published=rules.bayesian_published.output,
        recommended=rules.bayesian_recommended.output,
        shards=graph.shards(rules.design_trials.output.shard),
    output:
        **results("survey_design"),
        best=table("best_design"),
    localrule: True
    params:
        step=graph.step("adults/design/survey_design.py", settings=[*FIT_SETTINGS, "survey_design"]),
    run:
        graph.run(params.step)


rule years_to_detect:
    """The years that each series of abundance needs to show a lasting fall."""
    input:
        adult_index=rules.adult_index.output.adult_index,
        spawners=graph.optional(rules.lake_spawners.output.lake_spawners),
        integrated=graph.optional(rules.integrated_abundance.output.integrated_abundance),
    output:
        **results("years_to_detect"),
    localrule: True
    params:
        step=graph.step("adults/design/years_to_detect.py", settings=["years_to_detect"]),
    run:
        graph.run(params.step)
