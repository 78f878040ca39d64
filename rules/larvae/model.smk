MODEL_INPUTS = [
    rules.larval_catches.output.larval_catches,
    *rules.plot_fates.output,
    checked("strata"),
    rules.treatments_used.output.treatments_used,
    checked("female_spawners"),
]


rule fit_published:
    """MCMC of the larval population model, with the paper's normal likelihood."""
    input:
        river=MODEL_INPUTS,
    output:
        draws=fitted("published_draws"),
        checks=fitted("published_checks"),
    retries: 2
    threads: graph.mcmc_threads
    resources:
        mem_mb=graph.per_attempt(2000),
        runtime=graph.per_attempt(30),
    params:
        step=graph.step(
            "larvae/model/larval_fit.py",
            name="fit_published",
            settings=["larvae.sample_area_m2", "larval_model"],
            random=True,
        ),
    run:
        graph.run(params.step)


rule fit_recommended:
    """MCMC of the larval population model, on the raw counts."""
    input:
        river=MODEL_INPUTS,
        aged=graph.optional(checked("aged_larvae")),
    output:
        draws=fitted("recommended_draws"),
        checks=fitted("recommended_checks"),
    retries: 2
    threads: graph.mcmc_threads
    resources:
        mem_mb=graph.per_attempt(2000),
        runtime=graph.per_attempt(30),
    params:
        step=graph.step(
            "larvae/model/larval_fit.py",
            name="fit_recommended",
            settings=["larvae", "larval_model"],
            random=True,
        ),
    run:
        graph.run(params.step)


rule larval_abundance:
    """The fitted model's larvae, transformers, parameters, recruitment, projection and residuals."""
    input:
        river=MODEL_INPUTS,
        aged=graph.optional(checked("aged_larvae")),
        treated_area=graph.optional(checked("treated_area")),
        published=rules.fit_published.output,
        recommended=rules.fit_recommended.output,
        truth=graph.optional(rules.simulate_river.output.truth_river),
    output:
        **results(
            "larval_abundance",
            "larval_history",
            "larval_parameters",
            "recruit_shares",
            "larval_projection",
            "larval_stock_recruit",
            "larval_residuals",
        ),
        curve=table("larval_recruit_curve"),
    localrule: True
    params:
        step=graph.step("larvae/model/larval_abundance.py", settings=["larvae", "larval_model"]),
    run:
        graph.run(params.step)


rule larval_refits:
    """With full effort: the model's sensitivity, and its projections of surveys held out."""
    input:
        river=MODEL_INPUTS,
        aged=graph.optional(checked("aged_larvae")),
        treated_area=graph.optional(checked("treated_area")),
        published=rules.fit_published.output,
        recommended=rules.fit_recommended.output,
        larval_samples=checked("larval_samples"),
        larval_lengths=checked("larval_lengths"),
    output:
        **results("larval_sensitivity", "larval_hold_outs"),
        errors=table("larval_hold_out_errors"),
    retries: 2
    threads: graph.mcmc_threads
    resources:
        mem_mb=graph.per_attempt(4000),
        runtime=graph.per_attempt(120),
    params:
        step=graph.step(
            "larvae/model/larval_refits.py",
            settings=["larvae", "larval_model"],
            random=True,
            studies=graph.config.at_full_effort(),
        ),
    run:
        graph.run(params.step)


rule model_forecasts:
    """The population model's forecast of each year, from the surveys before it."""
    input:
        river=MODEL_INPUTS,
    output:
        table=fitted("model_forecasts"),
    retries: 2
    resources:
        mem_mb=graph.per_attempt(2000),
        runtime=graph.per_attempt(30),
    params:
        step=graph.step(
            "larvae/model/model_forecasts.py", settings=["larvae.sample_area_m2", "larval_model"]
        ),
    run:
        graph.run(params.step)
