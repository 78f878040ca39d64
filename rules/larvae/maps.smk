rule survey_map:
    """Where the samples and the plots are, and the plots' densities."""
    input:
        catches=rules.larval_catches.output.larval_catches,
        plots=graph.optional(rules.plot_fates.output),
        densities=rules.plot_density.output.plot_density,
        outlines=graph.optional(checked("plot_outlines")),
        shoreline=graph.optional(checked("shoreline")),
    output:
        table=table("plot_locations"),
        figure=figure("survey_map"),
        densities=figure("density_map"),
    localrule: True
    params:
        step=graph.step("larvae/maps/survey_map.py"),
    run:
        graph.run(params.step)


rule plan_map:
    """The plan as a map, and as files that a crew can load."""
    input:
        plan=rules.treatment_plan.output.treatment_plan,
        total=rules.treatment_plan.output.total,
        catches=rules.larval_catches.output.larval_catches,
        plots=graph.optional(rules.plot_fates.output),
        outlines=graph.optional(checked("plot_outlines")),
        shoreline=graph.optional(checked("shoreline")),
    output:
        figure=figure("plan_map"),
        geojson=layout.for_crews("treatment_plan.geojson"),
        kml=layout.for_crews("treatment_plan.kml"),
        gpx=layout.for_crews("treatment_plan.gpx"),
    localrule: True
    params:
        step=graph.step("larvae/maps/plan_map.py"),
    run:
        graph.run(params.step)


rule surface_map:
    """The forecast as a map."""
    input:
        surface=rules.density_surface.output.surface,
        catches=rules.larval_catches.output.larval_catches,
        plots=graph.optional(rules.plot_fates.output),
        outlines=graph.optional(checked("plot_outlines")),
        shoreline=graph.optional(checked("shoreline")),
    output:
        figure=figure("density_surface"),
    localrule: True
    params:
        step=graph.step("larvae/maps/surface_map.py"),
    run:
        graph.run(params.step)


rule dense_places:
    """The places in the forecast that are most worth treating."""
    input:
        surface=rules.density_surface.output.surface,
        catches=rules.larval_catches.output.larval_catches,
        plots=graph.optional(rules.plot_fates.output),
        outlines=graph.optional(checked("plot_outlines")),
        shoreline=graph.optional(checked("shoreline")),
    output:
        **results("dense_places"),
    localrule: True
    params:
        step=graph.step(
            "larvae/maps/dense_places.py",
            settings=["treatment.budget_usd", "treatment.cost_per_ha_usd"],
        ),
    run:
        graph.run(params.step)
