rule ricker_parameters:
    """Pair each stock with its recruits, and fit the Ricker models that the tables allow."""
    input:
        series=graph.first_of(
            checked("stock_recruit"),
            [
                rules.cpe_index.output.table,
                checked("spawner_biology"),
                graph.optional(
                    graph.first_of(checked("lake_abundance"), rules.lake_spawners.output.table)
                ),
            ],
        ),
        biology=graph.optional(checked("spawner_biology")),
        treatments=graph.optional(checked("stream_treatments")),
    output:
        pairs=table("ricker_pairs"),
        table=table("ricker_parameters"),
        figure=figure("ricker_parameters"),
    localrule: True
    params:
        step=graph.step(
            "recruitment/ricker_parameters.py",
            settings=["ricker.recruitment_lag", "ricker.treatment_years"],
        ),
    shell:
        RUN


rule ricker_diagnostics:
    """Residuals, their autocorrelation, parameter correlations and likelihood-ratio tests."""
    input:
        pairs=rules.ricker_parameters.output.pairs,
    output:
        residuals=table("ricker_residuals"),
        residuals_figure=figure("ricker_residuals"),
        autocorrelation=table("ricker_autocorrelation"),
        autocorrelation_figure=figure("ricker_autocorrelation"),
        correlations=table("ricker_correlations"),
        correlations_figure=figure("ricker_correlations"),
        tests=table("ricker_tests"),
        tests_figure=figure("ricker_tests"),
    localrule: True
    params:
        step=graph.step("recruitment/ricker_diagnostics.py"),
    shell:
        RUN


rule ricker_replicates:
    """One shard of the bootstrap of the Ricker models."""
    input:
        pairs=rules.ricker_parameters.output.pairs,
    output:
        shard=shard("ricker_replicates"),
    retries: 2
    resources:
        mem_mb=1000,
        runtime=graph.minutes(per_million=30),
    params:
        step=graph.step("recruitment/ricker_replicates.py", replicates="bootstrap.replicates"),
    shell:
        RUN


rule ricker_bootstrap:
    """Bootstrap errors and intervals of the Ricker parameters."""
    input:
        pairs=rules.ricker_parameters.output.pairs,
        shards=graph.shards(rules.ricker_replicates.output.shard),
    output:
        table=table("ricker_bootstrap"),
        figure=figure("ricker_bootstrap"),
    localrule: True
    params:
        step=graph.step("recruitment/ricker_bootstrap.py"),
    shell:
        RUN


rule reference_points:
    """The harvest rate, stock and yield at MSY."""
    input:
        pairs=rules.ricker_parameters.output.pairs,
        shards=graph.shards(rules.ricker_replicates.output.shard),
    output:
        table=table("reference_points"),
        figure=figure("reference_points"),
    localrule: True
    params:
        step=graph.step("recruitment/reference_points.py"),
    shell:
        RUN


rule ricker_bias_runs:
    """One shard of the refits to series simulated with observation error."""
    input:
        pairs=rules.ricker_parameters.output.pairs,
    output:
        shard=shard("ricker_bias_runs"),
    retries: 2
    resources:
        mem_mb=1000,
        runtime=graph.minutes(per_million=5),
    params:
        step=graph.step(
            "recruitment/ricker_bias_runs.py",
            settings=["ricker.observation_errors", "ricker.recruitment_lag"],
            replicates="simulation.runs",
        ),
    shell:
        RUN


rule ricker_bias:
    """The bias of each Ricker parameter at each observation error."""
    input:
        pairs=rules.ricker_parameters.output.pairs,
        shards=graph.shards(rules.ricker_bias_runs.output.shard),
    output:
        table=table("ricker_bias"),
        figure=figure("ricker_bias"),
    localrule: True
    params:
        step=graph.step("recruitment/ricker_bias.py"),
    shell:
        RUN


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
        mem_mb=1000,
        runtime=graph.minutes(per_million=30),
    params:
        step=graph.step(
            "recruitment/harvest_runs.py",
            settings=["harvest", "ricker.recruitment_lag"],
            replicates="simulation.runs",
        ),
    shell:
        RUN


rule harvest_projection:
    """Spawners through the years under each harvest rate, and the chance of meeting the target."""
    input:
        pairs=rules.ricker_parameters.output.pairs,
        shards=graph.shards(rules.harvest_runs.output.shard),
    output:
        table=table("harvest_projection"),
        outcomes=table("harvest_outcomes"),
        figure=figure("harvest_projection"),
        outcomes_figure=figure("harvest_outcomes"),
    localrule: True
    params:
        step=graph.step("recruitment/harvest_projection.py", settings=["objective"]),
    shell:
        RUN
