rule streams_due:
    """Each stream's chance of a treatment next year, and a test of that on past years."""
    input:
        treatments=checked("stream_treatments"),
        for_a_plan=graph.available(
            *map(checked, ["treatment_units", "backpack_plots", "backpack_lengths"])
        ),
    output:
        **results("streams_due"),
        test=table("streams_due_test"),
    localrule: True
    params:
        step=graph.step("tributaries/streams_due.py"),
    run:
        graph.run(params.step)


rule unit_forecasts:
    """The large larvae in each unit of treatment, surveyed or not."""
    input:
        units=checked("treatment_units"),
        plots=checked("backpack_plots"),
        lengths=checked("backpack_lengths"),
        others=graph.available(
            *map(checked, ["stream_treatments", "habitat_transects", "recruitment_surveys"])
        ),
    output:
        forecasts=fitted("unit_forecasts"),
    localrule: True
    params:
        step=graph.step(
            "tributaries/unit_forecasts.py",
            settings=["tributaries.gear_efficiency", "tributaries.growth_rate"],
        ),
    run:
        graph.run(params.step)


_TERMS = ["budget_usd", "past_budget_usd", "crew_days", "must_treat", "never_treat"]


rule tributary_plan:
    """The units to treat next year, what other budgets would buy, and where to survey."""
    input:
        forecasts=rules.unit_forecasts.output.forecasts,
        treatments=graph.optional(checked("stream_treatments")),
    output:
        **results("tributary_plan", "tributary_budget_curve"),
        total=table("tributary_total"),
        surveys=table("tributary_surveys"),
    localrule: True
    params:
        step=graph.step(
            "tributaries/tributary_plan.py",
            settings=[f"tributaries.{name}" for name in _TERMS],
            random=True,
            in_retrospective=False,
        ),
    run:
        graph.run(params.step)


rule tributary_map:
    """The plan as a map, and as a list for the crews."""
    input:
        plan=rules.tributary_plan.output.tributary_plan,
    output:
        figure=figure("tributary_map"),
        listed=layout.for_crews("tributaries_to_treat.csv"),
    localrule: True
    params:
        step=graph.step("tributaries/tributary_map.py", resources=[layout.OUTLINES]),
    run:
        graph.run(params.step)


OUTLOOK_INPUTS = [
    rules.unit_forecasts.output.forecasts,
    rules.adult_index.output.adult_index,
    rules.tributary_plan.output.total,  # That step refuses terms that no plan can meet.
]


rule outlook_runs:
    """One shard of the simulated years of recruits, surveys, treatments and adults."""
    input:
        basin=OUTLOOK_INPUTS,
        treatments=graph.optional(checked("stream_treatments")),
    output:
        shard=shard("outlook_runs"),
    retries: 2
    resources:
        mem_mb=graph.per_attempt(1500),
        runtime=graph.minutes(per_million=20_000),
    params:
        step=graph.step(
            "tributaries/outlook_runs.py",
            settings=["tributaries"],
            replicates="simulation.runs",
            block=50,
        ),
    run:
        graph.run(params.step)


rule control_outlook:
    """Each lake's index, and its chance of meeting the target, under each strategy."""
    input:
        basin=OUTLOOK_INPUTS,
        treatments=graph.optional(checked("stream_treatments")),
        shards=graph.shards(rules.outlook_runs.output.shard),
    output:
        **results("control_outlook"),
        sensitivity=table("outlook_sensitivity"),
    localrule: True
    params:
        step=graph.step("tributaries/control_outlook.py", settings=["tributaries"]),
    run:
        graph.run(params.step)
