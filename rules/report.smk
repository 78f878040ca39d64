rule study_workbook:
    """One study's tables, a sheet each."""
    input:
        checks=layout.CHECKS,
        tables=graph.results("tables"),
    output:
        workbook=layout.WORKBOOK,
    priority: -1  # Nothing waits for it.
    localrule: True
    params:
        step=graph.step("report/study_workbook.py", lineage=True),
    run:
        graph.run(params.step)


rule study_report:
    """One study's checks, figures and tables: a page of its own, and its part of the report."""
    input:
        checks=layout.CHECKS,
        results=graph.results("tables", "figures", "maps"),
    output:
        page=layout.STUDY_REPORT,
        blocks="results/{study}/section.json",
    priority: 1  # The report waits for it.
    localrule: True
    params:
        step=graph.step(
            "report/study_report.py", settings=["source", "title", "notes"], lineage=True
        ),
    run:
        graph.run(params.step)


_ALSO_BRIEFED = ("larval_catches", "compensation_ratio", "ricker_pairs")
_ALSO_BRIEFED += ("plot_fates", "assumed_treatments", "aim_test", "budget_curve")
_ALSO_BRIEFED += ("index_change", "index_forecast_test", "plan_outcomes")
_ALSO_BRIEFED += ("streams_due", "streams_due_test", "tributary_budget_curve", "tributary_surveys")
_ALSO_BRIEFED += ("control_outlook", "outlook_sensitivity")
_ALSO_BRIEFED += ("scenarios", "retrospective", "bridge")


rule study_briefing:
    """One study's answers, figures and cautions, for the briefing."""
    input:
        checks=layout.CHECKS,
        headlines=rules.headlines.output.headlines,
        tables=graph.available(*map(table, [*SOURCES, *_ALSO_BRIEFED])),
        curves=graph.optional(rules.stream_runs.output.curves),
        moved=graph.optional(rules.plot_fates.output.moved),
    output:
        chapter="results/{study}/chapter.json",
    priority: -1  # After the figures, so that it runs beside the study's report.
    localrule: True
    params:
        step=graph.step(
            "report/study_briefing.py",
            settings=["title", "notes"],
            resources=[layout.OUTLINES],
            lineage=True,
        ),
    run:
        graph.run(params.step)


rule briefing:
    """The latest year in a few pages, for the reader who decides."""
    input:
        chapters=graph.each_study(rules.study_briefing.output.chapter),
    output:
        page=layout.BRIEFING,
        document=layout.WORD_BRIEFING,
    localrule: True
    params:
        step=graph.step("report/briefing.py", settings=["title", "notes"], lineage=True),
    run:
        graph.run(params.step)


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
    run:
        graph.run(params.step)


rule report:
    """Every study, in one page that needs no network, and for Word."""
    input:
        blocks=graph.each_study(rules.study_report.output.blocks),
        headlines=graph.each_study(rules.headlines.output.headlines),
        validation=[rules.validation.output.table] if graph.config.validation else [],
    output:
        page=layout.REPORT,
        document=layout.WORD_REPORT,
    localrule: True
    params:
        step=graph.step("report/report.py", settings=["title", "notes"], lineage=True),
    run:
        graph.run(params.step)
