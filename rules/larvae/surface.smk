rule density_surface:
    """A spatial model of every sample: next year's surface, and each survey's total."""
    input:
        catches=rules.larval_catches.output.larval_catches,
        plots=graph.optional(rules.plot_fates.output),
        strata=graph.optional(checked("strata")),
        treatments=graph.optional(rules.treatments_used.output.treatments_used),
        shoreline=graph.optional(checked("shoreline")),
    output:
        **results("bed_effects"),
        surface=table("density_surface"),
        totals=fitted("spatial_totals"),
        outlook=fitted("outlook"),
    localrule: True
    params:
        step=graph.step(
            "larvae/surface/density_surface.py",
            settings=["larvae.sample_area_m2", "treatment.mortality"],
            random=True,
        ),
    run:
        graph.run(params.step)


rule surface_test:
    """The spatial model's forecast of every year, from the surveys before it."""
    input:
        catches=rules.larval_catches.output.larval_catches,
        plots=graph.optional(rules.plot_fates.output),
        treatments=graph.optional(rules.treatments_used.output.treatments_used),
    output:
        **results("surface_test"),
        by_plot=fitted("surface_forecasts"),
    localrule: True
    params:
        step=graph.step(
            "larvae/surface/surface_test.py",
            settings=["larvae.sample_area_m2", "treatment.mortality"],
        ),
    run:
        graph.run(params.step)


rule survey_sites:
    """Where next year's samples should go, and what that would gain."""
    input:
        outlook=rules.density_surface.output.outlook,
        catches=rules.larval_catches.output.larval_catches,
        strata=checked("strata"),
        plots=graph.optional(rules.plot_fates.output),
        outlines=graph.optional(checked("plot_outlines")),
        shoreline=graph.optional(checked("shoreline")),
    output:
        **results("survey_sites", "survey_comparison"),
        waypoints=layout.for_crews("survey_sites.gpx"),
    localrule: True
    params:
        step=graph.step(
            "larvae/surface/survey_sites.py",
            settings=["survey_sites"],
            random=True,
        ),
    run:
        graph.run(params.step)
