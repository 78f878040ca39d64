rule plot_forecasts:
    """Every method's forecast of every year, from the surveys before it."""
    input:
        catches=rules.larval_catches.output.larval_catches,
        plots=rules.plot_fates.output,
        treatments=graph.optional(rules.treatments_used.output.treatments_used),
        by_model=graph.optional(rules.model_forecasts.output.table),
        by_surface=rules.surface_test.output.by_plot,
    output:
        **results("plot_forecasts"),
        regressions=table("forecast_regressions"),
    localrule: True
    params:
        step=graph.step(
            "larvae/planning/plot_forecasts.py",
            settings=["larvae.sample_area_m2", "treatment.mortality"],
        ),
    run:
        graph.run(params.step)


_OF_GROWTH = ["larvae.sample_area_m2", "larvae.gear_correction", "transformers"]


rule aim_forecasts:
    """The treatments to assume, and each year's forecast of each aim."""
    input:
        catches=rules.larval_catches.output.larval_catches,
        lengths=checked("larval_lengths"),
        plots=rules.plot_fates.output,
        treatments=graph.available(
            rules.treatments_used.output.treatments_used, checked("treated_area")
        ),
        ranking=rules.plot_ranking.output.plot_ranking,
        forecasts=rules.plot_forecasts.output.plot_forecasts,
    output:
        assumed=table("assumed_treatments"),
        aims=fitted("aim_forecasts"),
    localrule: True
    params:
        step=graph.step(
            "larvae/planning/aim_forecasts.py",
            settings=[
                *_OF_GROWTH,
                "treatment.mortality",
                "treatment.past_budget_usd",
                "treatment.cost_per_ha_usd",
            ],
        ),
    run:
        graph.run(params.step)


rule plot_costs:
    """Each plot's cost, and the crews' limits, which must allow a plan."""
    input:
        plots=rules.plot_fates.output,
    output:
        costs=fitted("plot_costs"),
    priority: 1  # A slip in the limits should show early.
    localrule: True
    params:
        step=graph.step(
            "larvae/planning/plot_costs.py",
            settings=[
                "treatment.budget_usd",
                "treatment.cost_per_ha_usd",
                "treatment.cost_per_plot_usd",
                "treatment.must_treat",
                "treatment.never_treat",
            ],
        ),
    run:
        graph.run(params.step)


rule treatment_plan:
    """The plots to treat next year, what other budgets would buy, and the tests of past years."""
    input:
        catches=rules.larval_catches.output.larval_catches,
        lengths=checked("larval_lengths"),
        plots=rules.plot_fates.output,
        costs=rules.plot_costs.output.costs,
        treatments=graph.optional(rules.treatments_used.output.treatments_used),
        forecasts=rules.plot_forecasts.output.plot_forecasts,
        aims=rules.aim_forecasts.output,
        river=graph.optional(rules.river_abundance.output.river_abundance),
    output:
        **results("treatment_plan", "budget_curve", "aim_test", "forecast_test"),
        total=table("plan_total"),
        scores=table("forecast_scores"),
    priority: 1  # The map waits for it.
    localrule: True
    params:
        step=graph.step(
            "larvae/planning/treatment_plan.py",
            settings=[*_OF_GROWTH, "treatment"],
            random=True,
            in_retrospective=False,
        ),
    run:
        graph.run(params.step)


rule plan_review:
    """Each past plan's forecast, beside what the next survey found."""
    input:
        catches=rules.larval_catches.output.larval_catches,
        plots=rules.plot_fates.output,
        costs=rules.plot_costs.output.costs,
        treatments=graph.optional(rules.treatments_used.output.treatments_used),
        aims=rules.aim_forecasts.output.aims,
        issued=graph.optional(rules.as_issued.output.plan),
    output:
        **results("plan_review"),
        outcomes=table("plan_outcomes"),
    localrule: True
    params:
        step=graph.step(
            "larvae/planning/plan_review.py",
            settings=[
                "larvae.sample_area_m2",
                "treatment.budget_usd",
                "treatment.mortality",
                "treatment.objective",
            ],
        ),
    run:
        graph.run(params.step)


rule survey_runs:
    """One shard of the resampled surveys of the intensively sampled plots."""
    input:
        catches=rules.larval_catches.output.larval_catches,
        plots=rules.plot_fates.output,
    output:
        shard=shard("survey_runs"),
    retries: 2
    resources:
        mem_mb=graph.per_attempt(1000),
        runtime=graph.minutes(per_million=2),
    params:
        step=graph.step(
            "larvae/planning/survey_runs.py",
            settings=[
                "larvae.sample_area_m2",
                "sampling.intensities",
                "sampling.intensive_per_ha",
            ],
            replicates="simulation.runs",
        ),
    run:
        graph.run(params.step)


rule kill_curves:
    """The kill that each sampling intensity allows, and the best split of each budget."""
    input:
        catches=rules.larval_catches.output.larval_catches,
        plots=rules.plot_fates.output,
        shards=graph.shards(rules.survey_runs.output.shard),
    output:
        **results("kill_curves", "budget_splits"),
    localrule: True
    params:
        step=graph.step(
            "larvae/planning/kill_curves.py",
            settings=[
                "larvae.sample_area_m2",
                "sampling",
                "treatment.cost_per_ha_usd",
                "treatment.mortality",
            ],
        ),
    run:
        graph.run(params.step)


rule strategy_river:
    """The river on which strategies are simulated: from the study's fit, or the paper's."""
    input:
        catches=rules.larval_catches.output.larval_catches,
        plots=rules.plot_fates.output,
        treatments=graph.optional(rules.treatments_used.output.treatments_used),
        fit=graph.optional(MODEL_INPUTS, rules.fit_recommended.output),
    output:
        areas=fitted("strategy_areas"),
        rates=fitted("strategy_rates"),
    localrule: True
    params:
        step=graph.step(
            "larvae/planning/strategy_river.py",
            settings=[
                "larvae.sample_area_m2",
                "larval_model",
                "treatment.mortality",
                "strategies.area_one",
                "strategies.area_one_plots",
                "sampling.intensive_per_ha",
                "sampling.river_plots_ha",
            ],
        ),
    run:
        graph.run(params.step)


rule strategy_runs:
    """One shard of the simulations of each treatment strategy."""
    input:
        river=rules.strategy_river.output,
    output:
        shard=shard("strategy_runs"),
    retries: 2
    resources:
        mem_mb=graph.per_attempt(1000),
        runtime=graph.minutes(per_million=1500),
    params:
        step=graph.step(
            "larvae/planning/strategy_runs.py",
            settings=["strategies.survey_areas_ha"],
            replicates="simulation.runs",
        ),
    run:
        graph.run(params.step)


rule strategy_outcomes:
    """Transformers, their variability and the cost under each strategy."""
    input:
        river=rules.strategy_river.output,
        shards=graph.shards(rules.strategy_runs.output.shard),
    output:
        **results("strategy_outcomes", "strategy_trajectories"),
    localrule: True
    params:
        step=graph.step(
            "larvae/planning/strategy_outcomes.py",
            settings=[
                "treatment.cost_per_ha_usd",
                "sampling.cost_per_sample_usd",
                "sampling.outside_samples",
            ],
        ),
    run:
        graph.run(params.step)
