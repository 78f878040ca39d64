# The steps of scenarios, retrospectives and bridges. Each is modelled on a rule above.
for derived in graph.derived_rules():

    rule:
        name:
            derived.name
        input:
            *derived.input,
        output:
            derived.output,
        retries: derived.retries
        localrule: derived.model.localrule
        threads: derived.model.threads or 1
        resources:
            **(derived.model.resources or ((), {}))[1],
        params:
            step=derived.step,
        run:
            graph.run(params.step)
