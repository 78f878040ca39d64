rule headlines:
    """One study's answers: the latest and every earlier value of what decisions rest on."""
    input:
        checks=layout.CHECKS,
        tables=graph.available(*map(table, SOURCES)),
        names=graph.available(checked("stream_estimates"), checked("streams")),
    output:
        headlines=table("headlines"),
    localrule: True
    params:
        step=graph.step("headlines/headlines.py"),
    run:
        graph.run(params.step)


rule scenarios:
    """Each scenario's headlines and plan, beside the study's own."""
    input:
        own=graph.available(*map(table, ["headlines", *PLANS])),
        others=graph.derived(layout.SCENARIOS, *map(table, ["headlines", *PLANS])),
    output:
        **results("scenarios"),
    localrule: True
    params:
        step=graph.step("headlines/scenarios.py", compares=layout.SCENARIOS),
    run:
        graph.run(params.step)


rule retrospective:
    """The headlines as they would have been without the last years, and Mohn's rho."""
    input:
        own=rules.headlines.output.headlines,
        others=graph.derived(layout.RETROSPECTIVE, rules.headlines.output.headlines),
    output:
        **results("retrospective"),
    localrule: True
    params:
        step=graph.step("headlines/retrospective.py", compares=layout.RETROSPECTIVE),
    run:
        graph.run(params.step)


rule bridge:
    """From each figure as it was issued to today's, one kind of change at a time."""
    input:
        issued=rules.as_issued.output.headlines,
        own=rules.headlines.output.headlines,
        others=graph.derived(layout.BRIDGE, rules.headlines.output.headlines),
    output:
        **results("bridge"),
    localrule: True
    params:
        step=graph.step("headlines/bridge.py", compares=layout.BRIDGE),
    run:
        graph.run(params.step)
