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
    resources:
        mem_mb=2000,
        runtime=lambda wildcards, attempt: 30 * attempt,
    params:
        step=graph.step("adults/bayesian_fit.py", settings=FIT_SETTINGS, random=True),
    shell:
        RUN


rule bayesian_recommended:
    """MCMC of traps, tags and wounds, with lasting stream effects and each source's own noise."""
    input:
        **LAKE_INPUTS,
    output:
        draws=fitted("bayesian_recommended_draws"),
        checks=fitted("bayesian_recommended_checks"),
    retries: 2
    resources:
        mem_mb=2000,
        runtime=lambda wildcards, attempt: 30 * attempt,
    params:
        step=graph.step("adults/bayesian_fit.py", settings=LAKE_SETTINGS, random=True),
    shell:
        RUN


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
            "adults/bayesian_abundance.py", settings=[*FIT_SETTINGS, "decline"], random=True
        ),
    shell:
        RUN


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
            "adults/trap_advice.py", settings=[*FIT_SETTINGS, "trap_advice"], random=True
        ),
    shell:
        RUN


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
        mem_mb=2000,
        runtime=graph.minutes(per_million=20_000),
    params:
        step=graph.step(
            "adults/design_trials.py",
            settings=[*FIT_SETTINGS, "survey_design"],
            replicates="survey_design.trials",
            block=50,
        ),
    shell:
        RUN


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
        step=graph.step("adults/survey_design.py", settings=[*FIT_SETTINGS, "survey_design"]),
    shell:
        RUN
