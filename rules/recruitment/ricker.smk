rule ricker_parameters:
    """Pair each stock with its recruits, and fit the Ricker models that the tables allow."""
    input:
        series=graph.first_of(
            checked("stock_recruit"),
            [
                rules.cpe_index.output.cpe_index,
                checked("spawner_biology"),
                graph.optional(
                    graph.first_of(
                        checked("lake_abundance"), rules.lake_spawners.output.lake_spawners
                    )
                ),
            ],
        ),
        biology=graph.optional(checked("spawner_biology")),
        treatments=graph.optional(checked("stream_treatments")),
    output:
        **results("ricker_parameters"),
        pairs=table("ricker_pairs"),
    localrule: True
    params:
        step=graph.step(
            "recruitment/ricker/ricker_parameters.py",
            settings=["ricker.recruitment_lag", "ricker.treatment_years"],
        ),
    run:
        graph.run(params.step)


rule ricker_diagnostics:
    """Residuals, their autocorrelation, parameter correlations and likelihood-ratio tests."""
    input:
        pairs=rules.ricker_parameters.output.pairs,
    output:
        **results(
            "ricker_residuals", "ricker_autocorrelation", "ricker_correlations", "ricker_tests"
        ),
    localrule: True
    params:
        step=graph.step("recruitment/ricker/ricker_diagnostics.py"),
    run:
        graph.run(params.step)


rule ricker_replicates:
    """One shard of the bootstrap of the Ricker models."""
    input:
        pairs=rules.ricker_parameters.output.pairs,
    output:
        shard=shard("ricker_replicates"),
    retries: 2
    resources:
        mem_mb=graph.per_attempt(1000),
        runtime=graph.minutes(per_million=30),
    params:
        step=graph.step(
            "recruitment/ricker/ricker_replicates.py", replicates="bootstrap.replicates"
        ),
    run:
        graph.run(params.step)


rule ricker_bootstrap:
    """Bootstrap errors and intervals of the Ricker parameters."""
    input:
        pairs=rules.ricker_parameters.output.pairs,
        shards=graph.shards(rules.ricker_replicates.output.shard),
    output:
        **results("ricker_bootstrap"),
    localrule: True
    params:
        step=graph.step("recruitment/ricker/ricker_bootstrap.py"),
    run:
        graph.run(params.step)


rule reference_points:
    """The harvest rate, stock and yield at MSY, their distributions, and the compensation ratio."""
    input:
        pairs=rules.ricker_parameters.output.pairs,
        shards=graph.shards(rules.ricker_replicates.output.shard),
    output:
        **results("reference_points", "compensation_ratio"),
        distributions=figure("reference_distributions"),
    localrule: True
    params:
        step=graph.step("recruitment/ricker/reference_points.py", settings=["ricker.reductions"]),
    run:
        graph.run(params.step)


rule ricker_bias_runs:
    """One shard of the refits to series simulated with observation error."""
    input:
        pairs=rules.ricker_parameters.output.pairs,
    output:
        shard=shard("ricker_bias_runs"),
    retries: 2
    resources:
        mem_mb=graph.per_attempt(1000),
        runtime=graph.minutes(per_million=5),
    params:
        step=graph.step(
            "recruitment/ricker/ricker_bias_runs.py",
            settings=["ricker.observation_errors", "ricker.recruitment_lag"],
            replicates="simulation.runs",
        ),
    run:
        graph.run(params.step)


rule ricker_bias:
    """The bias of each Ricker parameter at each observation error."""
    input:
        pairs=rules.ricker_parameters.output.pairs,
        shards=graph.shards(rules.ricker_bias_runs.output.shard),
    output:
        **results("ricker_bias"),
    localrule: True
    params:
        step=graph.step("recruitment/ricker/ricker_bias.py"),
    run:
        graph.run(params.step)


rule harvest_runs:
    """One shard of the projections of the fitted stock under each harvest rate."""
    input:
        pairs=rules.ricker_parameters.output.pairs,
        # Only a sex ratio closes the life cycle: it turns recruits into the next stock.
        biology=checked("spawner_biology"),
    output:
        shard=shard("harvest_runs"),
    retries: 2
    resources:
        mem_mb=graph.per_attempt(1000),
        runtime=graph.minutes(per_million=30),
    params:
        step=graph.step(
            "recruitment/ricker/harvest_runs.py",
            settings=["harvest", "ricker.recruitment_lag"],
            replicates="simulation.runs",
        ),
    run:
        graph.run(params.step)


rule harvest_projection:
    """Spawners through the years under each harvest rate, and the chance of meeting the target."""
    input:
        pairs=rules.ricker_parameters.output.pairs,
        shards=graph.shards(rules.harvest_runs.output.shard),
    output:
        **results("harvest_projection", "harvest_outcomes"),
    localrule: True
    params:
        step=graph.step("recruitment/ricker/harvest_projection.py", settings=["objective"]),
    run:
        graph.run(params.step)
