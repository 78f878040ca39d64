LAKE_INPUTS = dict(
    runs=rules.stream_runs.output.stream_runs,
    streams=checked("streams"),
    tags=graph.optional(checked("tag_releases"), checked("tag_recoveries")),
    treatments=graph.optional(checked("stream_treatments")),
    wounding=graph.optional(
        graph.first_of(checked("wounding_rates"), rules.wounding_index.output.table)
    ),
)
LAKE_SETTINGS = ["lake_spawners", "stream_runs.marked_at"]
FIT_SETTINGS = [*LAKE_SETTINGS, "bayesian"]


rule bayesian_published:
    """MCMC and the mode of the paper's model of traps and tags."""
    input:
        **LAKE_INPUTS,
    output:
        draws=fitted("bayesian_published_draws"),
        checks=fitted("bayesian_published_checks"),
    retries: 2
    threads: graph.mcmc_threads
    resources:
        mem_mb=graph.per_attempt(2000),
        runtime=graph.per_attempt(30),
    params:
        step=graph.step(
            "adults/bayesian/bayesian_fit.py",
            name="bayesian_published",
            settings=FIT_SETTINGS,
            random=True,
        ),
    run:
        graph.run(params.step)


rule bayesian_recommended:
    """MCMC of traps, tags and wounds, with lasting stream effects and each source's own noise."""
    input:
        **LAKE_INPUTS,
    output:
        draws=fitted("bayesian_recommended_draws"),
        checks=fitted("bayesian_recommended_checks"),
    retries: 2
    threads: graph.mcmc_threads
    resources:
        mem_mb=graph.per_attempt(2000),
        runtime=graph.per_attempt(30),
    params:
        step=graph.step(
            "adults/bayesian/bayesian_fit.py",
            name="bayesian_recommended",
            settings=LAKE_SETTINGS,
            random=True,
        ),
    run:
        graph.run(params.step)


rule bayesian_abundance:
    """One series of spawners, its sources, their agreement, and the chance of a decline."""
    input:
        **LAKE_INPUTS,
        published=rules.bayesian_published.output,
        recommended=rules.bayesian_recommended.output,
        truth=graph.optional(rules.simulate_lake.output.truth_lake),
    output:
        **results(
            "bayesian_abundance",
            "abundance_decline",
            "source_abundance",
            "source_agreement",
            "bayesian_parameters",
            "bayesian_checks",
        ),
    localrule: True
    params:
        step=graph.step(
            "adults/bayesian/bayesian_abundance.py",
            settings=[*FIT_SETTINGS, "decline"],
            random=True,
        ),
    run:
        graph.run(params.step)
