rule larval_catches:
    """Correct each sample's catch for the larvae that the electrofisher missed."""
    input:
        samples=checked("larval_samples"),
        lengths=checked("larval_lengths"),
    output:
        table=table("larval_catches"),
        figure=figure("larval_catches"),
    localrule: True
    params:
        step=graph.step("larvae/larval_catches.py"),
    shell:
        RUN


rule plot_density:
    """Larvae a hectare in each plot sampled."""
    input:
        catches=rules.larval_catches.output.table,
    output:
        table=table("plot_density"),
        figure=figure("plot_density"),
    localrule: True
    params:
        step=graph.step("larvae/plot_density.py", settings=["larvae.sample_area_m2"]),
    shell:
        RUN
