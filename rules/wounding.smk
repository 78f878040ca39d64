rule wound_rates:
    """Wounds on 100 fish, their trend, and the Poisson tests."""
    input:
        wounds=checked("wounds"),
    output:
        **results("wound_rates", "wound_tests"),
        trend=table("wound_trend"),
    localrule: True
    params:
        step=graph.step("wounding/wound_rates.py", settings=["wounds.sums"]),
    run:
        graph.run(params.step)


rule marking_rates:
    """Marks on 100 lake trout, from the agencies' surveys."""
    input:
        trout=checked("trout_marks"),
        truth=graph.optional(rules.simulate_lake.output.truth_trout),
    output:
        **results("marking_rates"),
    localrule: True
    params:
        step=graph.step("wounding/marking_rates.py", settings=["marking.lakes"]),
    run:
        graph.run(params.step)


RATES = (rules.wound_rates.output.wound_rates, rules.marking_rates.output.marking_rates)


rule wound_mortality:
    """The attacks and mortality behind each rate of wounds or marks."""
    input:
        rates=graph.any_of(*RATES),
    output:
        **results("wound_mortality"),
    localrule: True
    params:
        step=graph.step("wounding/wound_mortality.py", settings=["wounds.attack_survival"]),
    run:
        graph.run(params.step)


rule wounding_index:
    """The marking rate, or one group's yearly rate, as the Bayesian model's fourth index."""
    input:
        rates=graph.any_of(*RATES),
        streams=checked("streams"),
    output:
        table=table("wounding_rates"),
    localrule: True
    params:
        step=graph.step(
            "wounding/wounding_index.py",
            settings=["wounding_index"],
            studies=graph.config.setting("wounding_index.group", "wounding_index.marking_method"),
        ),
    run:
        graph.run(params.step)


rule lake_trout:
    """What wounds mean: attacks, the fish needed to see a change, and trout at a steady state."""
    input:
        wounds=checked("wounds"),
    output:
        **results("attack_curves", "wound_sample_sizes", "lake_trout"),
    localrule: True
    params:
        step=graph.step(
            "wounding/lake_trout.py",
            settings=["wounds.attack_survival", "sample_size", "lake_trout"],
            random=True,
        ),
    run:
        graph.run(params.step)
