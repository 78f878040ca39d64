rule river_abundance:
    """Larvae in the whole river, their lengths, and the factors that expand the upper river."""
    input:
        catches=rules.larval_catches.output.larval_catches,
        larval_lengths=checked("larval_lengths"),
        history=graph.optional(checked("river_history")),
        strata=checked("strata"),
        plots=graph.optional(checked("plots")),
        treatments=graph.optional(checked("plot_treatments")),
        spatial=rules.density_surface.output.totals,
        truth=graph.optional(rules.simulate_river.output.truth_river),
    output:
        **results("river_abundance", "river_lengths"),
        factors=table("expansion_factors"),
    localrule: True
    params:
        step=graph.step(
            "larvae/survey/river_abundance.py",
            settings=["larvae.sample_area_m2", "larvae.gear_correction", "river"],
        ),
    run:
        graph.run(params.step)


rule river_transformers:
    """The Commission's count of the larvae that will transform."""
    input:
        catches=rules.larval_catches.output.larval_catches,
        larval_lengths=checked("larval_lengths"),
        strata=checked("strata"),
        plots=graph.optional(checked("plots")),
        treatments=graph.optional(checked("plot_treatments")),
    output:
        **results("river_transformers"),
    localrule: True
    params:
        step=graph.step(
            "larvae/survey/river_transformers.py",
            settings=[
                "larvae.sample_area_m2",
                "larvae.gear_correction",
                "river.assumed_kill",
                "transformers",
            ],
        ),
    run:
        graph.run(params.step)


rule larval_ages:
    """Ages 1 to 7 in each survey, from the lengths and a key of aged larvae."""
    input:
        catches=rules.larval_catches.output.larval_catches,
        larval_lengths=checked("larval_lengths"),
        aged=checked("aged_larvae"),
        totals=graph.optional(rules.river_abundance.output.river_abundance),
    output:
        **results("larval_ages"),
    localrule: True
    params:
        step=graph.step("larvae/survey/larval_ages.py", settings=["larvae.gear_correction"]),
    run:
        graph.run(params.step)


rule river_files:
    """The four histories in the Commission's layouts, and the latest year's rows alone."""
    input:
        catches=rules.larval_catches.output.larval_catches,
        larval_lengths=checked("larval_lengths"),
        ranking=rules.plot_ranking.output.plot_ranking,
        catch_cells=as_written("larval_samples"),
        length_cells=as_written("larval_lengths"),
        plot_cells=graph.optional(as_written("plots")),
        river_cells=graph.optional(as_written("river_history")),
        totals=graph.optional(rules.river_abundance.output.river_abundance, checked("strata")),
        treatments=graph.optional(checked("plot_treatments")),
    output:
        listing=table("river_files"),
    localrule: True
    params:
        step=graph.step(
            "larvae/survey/river_files.py",
            settings=["larvae.gear_correction", "river.upper_regions"],
            commission_files=[
                *("CatchALL.csv", "LengthALL.csv", "BPlotEstsALL.csv", "RiverEstsALL.csv"),
                *("YYYY-CatchesSMR.csv", "YYYY-LengthsSMR.csv", "YYYY-BPlotEstsSMR.csv"),
            ],
        ),
    run:
        graph.run(params.step)
