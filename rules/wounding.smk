rule wound_rates:
    """Wounds on 100 fish, their trend, the Poisson tests, and the mortality behind them."""
    input:
        wounds=checked("wounds"),
    output:
        **results("wound_rates", "wound_tests", "wound_mortality"),
        trend=table("wound_trend"),
    localrule: True
    params:
        step=graph.step("wounding/wound_rates.py", settings=["wounds"]),
    shell:
        RUN


rule wounding_index:
    """One group's yearly rate, as the Bayesian model's fourth index."""
    input:
        rates=rules.wound_rates.output.wound_rates,
        streams=checked("streams"),
    output:
        table=table("wounding_rates"),
    localrule: True
    params:
        step=graph.step(
            "wounding/wounding_index.py",
            settings=["wounding_index"],
            studies=graph.config.setting("wounding_index.group"),
        ),
    shell:
        RUN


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
    shell:
        RUN
