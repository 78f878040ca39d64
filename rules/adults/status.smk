rule lake_status:
    """Each lake's adults, marks and trout: the report card, a page a lake, and the two files."""
    input:
        metrics=graph.any_of(
            [rules.adult_index.output.adult_index, rules.adult_index.output.adult_status],
            checked("trout_surveys"),
            rules.marking_rates.output.marking_rates,
            checked("control_effort"),
        ),
    output:
        **results("lake_status", "lake_metrics"),
        effort=figure("control_effort"),
        pages=layout.LAKE_PAGES,
        listing=table("status_files"),
    localrule: True
    params:
        step=graph.step(
            "adults/status/lake_status.py",
            settings=["marking.lakes", "lake_status"],
            commission_files=["StatusTargets.csv", "StatusMetrics.csv"],
        ),
    run:
        graph.run(params.step)
