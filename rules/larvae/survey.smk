rule larval_catches:
    """Correct each sample's catch for the larvae that the electrofisher missed."""
    input:
        larval_samples=checked("larval_samples"),
        larval_lengths=checked("larval_lengths"),
    output:
        **results("larval_catches", "length_frequency"),
    localrule: True
    params:
        step=graph.step(
            "larvae/survey/larval_catches.py",
            settings=["larvae.age_1_below_mm", "larvae.gear_correction"],
        ),
    run:
        graph.run(params.step)


rule plot_density:
    """Larvae a hectare in each plot sampled, of all ages and by age class."""
    input:
        catches=rules.larval_catches.output.larval_catches,
    output:
        **results("plot_density", "age_density"),
    localrule: True
    params:
        step=graph.step("larvae/survey/plot_density.py", settings=["larvae.sample_area_m2"]),
    run:
        graph.run(params.step)


rule survey_effort:
    """Effort and catch by region and by boat, and the crews' comments."""
    input:
        catches=rules.larval_catches.output.larval_catches,
        cells=as_written("larval_samples"),
        strata=graph.optional(checked("strata")),
        plots=graph.optional(checked("plots")),
    output:
        **results("region_density"),
        boats=table("boat_catches"),
        comments=table("survey_comments"),
    localrule: True
    params:
        step=graph.step("larvae/survey/survey_effort.py", settings=["larvae.sample_area_m2"]),
    run:
        graph.run(params.step)


rule plot_ranking:
    """The Commission's ranking of plots by the larvae that will be large by autumn."""
    input:
        catches=rules.larval_catches.output.larval_catches,
        larval_lengths=checked("larval_lengths"),
        plots=graph.optional(checked("plots")),
        treatments=graph.optional(checked("plot_treatments")),
    output:
        **results("plot_ranking"),
    localrule: True
    params:
        step=graph.step(
            "larvae/survey/plot_ranking.py",
            settings=[
                "larvae.sample_area_m2",
                "larvae.gear_correction",
                "river.assumed_kill",
                "transformers",
            ],
        ),
    run:
        graph.run(params.step)


rule plot_fates:
    """Which plots are current, and where the samples of the others now count."""
    input:
        catches=rules.larval_catches.output.larval_catches,
        plots=checked("plots"),
        outlines=graph.optional(checked("plot_outlines")),
    output:
        fates=table("plot_fates"),
        moved=fitted("moved_samples"),
        heirs=fitted("plot_heirs"),
        overlaps=fitted("plot_overlaps"),
    localrule: True
    params:
        step=graph.step("larvae/survey/plot_fates.py"),
    run:
        graph.run(params.step)


rule treatments_used:
    """The plots treated each year: as recorded, or inferred from the area treated."""
    input:
        catches=rules.larval_catches.output.larval_catches,
        plots=rules.plot_fates.output,
        treatments=graph.any_of(checked("plot_treatments"), checked("treated_area")),
    output:
        **results("treatments_used"),
    localrule: True
    params:
        step=graph.step("larvae/survey/treatments_used.py"),
    run:
        graph.run(params.step)
