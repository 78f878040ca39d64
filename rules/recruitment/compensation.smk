rule yearling_recruitment:
    """Yearlings from transects and plots, and refits with their length cut moved."""
    input:
        surveys=checked("recruitment_surveys"),
        transects=checked("habitat_transects"),
        plots=checked("backpack_plots"),
        lengths=checked("backpack_lengths"),
        truth=graph.optional(rules.simulate_streams.output.truth_yearlings),
    output:
        **results("yearling_recruitment", "length_cut_sensitivity"),
    localrule: True
    params:
        step=graph.step(
            "recruitment/compensation/yearling_recruitment.py",
            settings=["compensation.cut_mm", "simulation.runs"],
            random=True,
        ),
    run:
        graph.run(params.step)


rule compensation:
    """The test for compensation, and the parts of the variation."""
    input:
        pairs=graph.first_of(
            rules.yearling_recruitment.output.yearling_recruitment, checked("stock_recruit")
        ),
    output:
        **results("compensation_tests", "stream_classes", "recruitment_variance"),
    localrule: True
    params:
        step=graph.step(
            "recruitment/compensation/compensation.py", settings=["compensation.highest_stock"]
        ),
    run:
        graph.run(params.step)


rule cohort_growth:
    """The first cohort after a treatment against the second."""
    input:
        lengths=checked("cohort_lengths"),
    output:
        **results("cohort_growth"),
    localrule: True
    params:
        step=graph.step("recruitment/compensation/cohort_growth.py"),
    run:
        graph.run(params.step)


rule control_runs:
    """One shard of the runs of a model lake, under lampricide and alternative control."""
    input:
        curve=rules.compensation.output.compensation_tests,
        variance=rules.compensation.output.recruitment_variance,
    output:
        shard=shard("control_runs"),
    retries: 2
    resources:
        mem_mb=graph.per_attempt(1000),
        runtime=graph.minutes(per_million=30),
    params:
        step=graph.step(
            "recruitment/compensation/control_runs.py",
            settings=["control"],
            replicates="simulation.runs",
            block=500,
            studies=graph.config.with_yearlings(),
        ),
    run:
        graph.run(params.step)


rule control_outcomes:
    """The parasites that each kind of control leaves, and the cut that matches lampricide."""
    input:
        curve=rules.compensation.output.compensation_tests,
        variance=rules.compensation.output.recruitment_variance,
        shards=graph.shards(rules.control_runs.output.shard),
    output:
        **results("control_outcomes", "matching_cut"),
    localrule: True
    params:
        step=graph.step(
            "recruitment/compensation/control_outcomes.py", studies=graph.config.with_yearlings()
        ),
    run:
        graph.run(params.step)
