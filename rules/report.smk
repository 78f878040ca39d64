rule study_report:
    """One study's checks, figures and tables: a page of its own, and its part of the report."""
    input:
        checks=layout.CHECKS,
        results=graph.results(),
    output:
        page=layout.STUDY_REPORT,
        section="results/{study}/section.html",
    localrule: True
    params:
        step=graph.step("report/study_report.py", settings=["source"], lineage=True),
    shell:
        RUN


rule validation:
    """Our methods on the papers' own data, beside the published values."""
    output:
        table=layout.VALIDATION,
    priority: 1  # It is slow and waits for nothing, so it should not come last.
    localrule: True
    params:
        step=graph.step(
            "report/validation.py",
            resources=[
                "resources/published_values.csv",
                "resources/st_marys/larval_lengths.csv",
                "resources/st_marys/larval_samples.csv",
                "resources/st_marys/plots.csv",
                "resources/st_marys/stock_recruit.csv",
                "resources/st_marys/release_groups.csv",
                "resources/st_marys/trap_seasons.csv",
                "resources/cheboygan/encounter_histories.csv",
                "resources/cayuga/wounds.csv",
            ],
        ),
    shell:
        RUN


rule report:
    """Every study, in one page that needs no network, and for Word."""
    input:
        sections=graph.each_study(rules.study_report.output.section),
        validation=rules.validation.output.table,
    output:
        page=layout.REPORT,
        document=layout.WORD_REPORT,
    localrule: True
    params:
        step=graph.step("report/report.py", lineage=True),
    shell:
        RUN
