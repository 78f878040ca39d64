rule simulate_lake:
    """Raw trap, tag, trout and treatment records of a simulated lake, and the truth behind them."""
    output:
        [raw(name) for name in SIMULATED_TABLES["lake"]],
        truth_lake=raw("truth_lake"),
        truth_streams=raw("truth_streams"),
        truth_parameters=raw("truth_parameters"),
        truth_trout=raw("truth_trout"),
    wildcard_constraints:
        study=graph.study_pattern("lake"),
    localrule: True
    params:
        step=graph.step(
            "inputs/simulate_lake.py", random=True, studies=graph.config.simulating("lake")
        ),
    run:
        graph.run(params.step)


rule simulate_river:
    """Raw survey and treatment records of a simulated river, and the truth behind them."""
    output:
        [raw(name) for name in SIMULATED_TABLES["river"]],
        truth_river=raw("truth_river"),
        truth_rates=raw("truth_rates"),
        truth_next_year=raw("truth_next_year"),
    localrule: True
    params:
        step=graph.step(
            "inputs/simulate_river.py", random=True, studies=graph.config.simulating("river")
        ),
    run:
        graph.run(params.step)


rule simulate_migration:
    """Detections of tagged fish on a simulated St. Marys network, and their true tracks."""
    output:
        [raw(name) for name in SIMULATED_TABLES["migration"]],
        truth_arrivals=raw("truth_arrivals"),
        truth_detection=raw("truth_detection"),
    localrule: True
    params:
        step=graph.step(
            "inputs/simulate_migration.py",
            random=True,
            studies=graph.config.simulating("migration"),
        ),
    run:
        graph.run(params.step)


rule simulate_streams:
    """Transects, plots and larval lengths of simulated streams, and their true yearlings."""
    output:
        [raw(name) for name in SIMULATED_TABLES["streams"]],
        truth_yearlings=raw("truth_yearlings"),
    wildcard_constraints:
        study=graph.study_pattern("streams"),
    localrule: True
    params:
        step=graph.step(
            "inputs/simulate_streams.py", random=True, studies=graph.config.simulating("streams")
        ),
    run:
        graph.run(params.step)


rule simulate_basin:
    """Units, treatments, surveys and the index of a simulated basin, and its true larvae."""
    output:
        [raw(name) for name in SIMULATED_TABLES["basin"]],
        truth_units=raw("truth_units"),
    wildcard_constraints:
        study=graph.study_pattern("basin"),
    localrule: True
    params:
        step=graph.step(
            "inputs/simulate_basin.py", random=True, studies=graph.config.simulating("basin")
        ),
    run:
        graph.run(params.step)


# A rule's outputs cannot vary with a wildcard, and each study has tables of its own.
for number, study in enumerate(graph.config.studies.values()):

    rule:
        """Read and check a study's raw files, and write its tables in our own layout."""
        name:
            f"check_inputs_{number}"
        input:
            files=graph.raw_files(study),
        output:
            checked_tables(study),
            checks=layout.CHECKS.format(study=study.name),
        localrule: True
        params:
            step=graph.step(
                "inputs/check_inputs.py",
                settings=[
                    "inputs",
                    "through",
                    "archived",
                    "adult_index.lakes",
                    "corrections",
                    "detections",
                    "larvae.surveyed_before",
                    "marking",
                    "strategies.area_one_plots",
                    "stream_runs.marked_at",
                    "stream_runs.season_start_month",
                    "wounds.sums",
                    "wounding_index.group",
                ],
                studies=[study.name],
                raw_files=study.files,
            ),
        run:
            graph.run(params.step)


rule as_issued:
    """The headlines and the plan in last year's archive, which the step's hash covers."""
    output:
        headlines=fitted("issued_headlines"),
        plan=fitted("issued_plan"),
    localrule: True
    params:
        step=graph.step(
            "inputs/as_issued.py",
            studies=graph.config.deriving(layout.BRIDGE),
            raw_files=graph.config.archives,
        ),
    run:
        graph.run(params.step)
