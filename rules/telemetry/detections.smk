rule detection_summary:
    """False detections and events, in all and by site."""
    input:
        detections=checked("detections"),
    output:
        **results("site_detections"),
        table=table("detection_summary"),
    localrule: True
    params:
        step=graph.step("telemetry/detections/detection_summary.py"),
    run:
        graph.run(params.step)


rule fish_detections:
    """The same by fish, and each fish's track."""
    input:
        detections=checked("detections"),
        sites=graph.optional(checked("sites")),
    output:
        **results("fish_detections"),
    localrule: True
    params:
        step=graph.step("telemetry/detections/fish_detections.py"),
    run:
        graph.run(params.step)


rule draft_sites:
    """A first draft of the table of sites, for the user to correct."""
    input:
        detections=checked("detections"),
        tagged=graph.optional(checked("tagged_fish")),
        sites=graph.optional(checked("sites")),
    output:
        table("draft_sites"),
    localrule: True
    params:
        step=graph.step("telemetry/detections/draft_sites.py", settings=["routes.same_ping_s"]),
    run:
        graph.run(params.step)
