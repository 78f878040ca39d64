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


rule report:
    """Every study, in one page that needs no network."""
    input:
        sections=graph.each_study(rules.study_report.output.section),
    output:
        page=layout.REPORT,
    localrule: True
    params:
        step=graph.step("report/report.py"),
    shell:
        RUN
