rule adult_index:
    """The Adult Index, its streams' contributions, and each lake's status."""
    input:
        runs=rules.stream_runs.output.stream_runs,
        history=graph.optional(checked("stream_estimates")),
        streams=graph.optional(checked("streams")),
    output:
        **results("adult_status", "adult_index", "index_contributions"),
    localrule: True
    params:
        step=graph.step("adults/index/adult_index.py", settings=["adult_index"]),
    shell:
        RUN
