"""Why there is no number. The gravest come first."""

from sealamprey.doubts.statuses.declaration import Status

STATUSES = (
    Status(
        "not_fished",
        "No week was fished, or none while most of the marked fish were passing",
        "Check the dates and the effort of that season",
    ),
    Status("no_marks", "No fish were marked", "Add the season's marks, if there were any"),
    Status(
        "no_estimate", "The input gives no estimate", "Give the season's estimate, if one was made"
    ),
    Status(
        "not_at_stage",
        "This stage of the bridge has no such figure. A plan is only ever for the coming year",
        "For a past plan, read plan_review",
    ),
    Status(
        "no_usual_timing",
        "No whole season of the lake shows how much of the run is still to come",
        "Add the weekly catches of an earlier year",
    ),
    Status(
        "no_efficiency",
        "The stream has no measured trap efficiency",
        "Add a year in which that stream's run was measured",
    ),
    Status(
        "missing_streams",
        "An index stream has no value, so the sum cannot be made",
        "Add that stream's records, or change the lake's index streams",
    ),
    Status(
        "no_records",
        "The index stream has no records from which to predict its run",
        "Add that stream's earlier years",
    ),
    Status(
        "no_fill",
        "No chain of measured runs links this stream to this year",
        "Use the recommended run",
    ),
    Status(
        "few_streams",
        "There are too few streams for the estimate",
        "Add more streams, or use another method's row",
    ),
    Status(
        "equal_areas",
        "The trapped streams are all of one size, so no regression fits",
        "Check the watersheds' areas",
    ),
    Status(
        "overflow",
        "The year's regression predicts runs too large to compute",
        "Use the recommended total",
    ),
    Status(
        "none_examined", "No spawners were examined for tags", "Add the spawners that were examined"
    ),
    Status(
        "no_transformer_tags",
        "There are no transformer tags, which this number needs",
        "Add the releases of tagged transformers",
    ),
    Status(
        "no_overlap",
        "No shared years link this gear or source to the reference",
        "Add a year that has both",
    ),
    Status("no_design", "The budget allows no mix of traps and tags", "Raise the budget"),
    Status(
        "not_detectable",
        "The series varies so much that even 50 more years would not detect this row's fall",
        "Ask for a larger fall",
    ),
    Status(
        "partial_survey",
        "The survey covered all the strata of neither the upper river nor the whole river",
        "Use the recommended total",
    ),
    Status("no_lengths", "Larvae were caught, but none was measured", "Add larval_lengths"),
    Status(
        "no_treatments",
        "Nothing was treated, so a treatment's effect is unknown",
        "Add plot_treatments",
    ),
    Status(
        "no_females",
        "No females were counted, so there is no stock-recruit curve",
        "Add female_spawners",
    ),
    Status(
        "few_pairs",
        "There are too few pairs of stock and recruits for the fit",
        "Add more years or streams",
    ),
    Status(
        "no_contrast",
        "The data do not vary enough to support the fit",
        "Add data from other conditions",
    ),
    Status(
        "no_replicates",
        "None of the replicates could be fitted",
        "Check the fit that they come from",
    ),
    Status(
        "no_years", "The pairs have no years, so years cannot be compared", "Add each pair's year"
    ),
    Status(
        "no_sex_ratio",
        "There is no sex ratio, so recruits cannot be turned into females",
        "Add spawner_biology",
    ),
    Status(
        "cpe_units",
        "The recruits are in CPE units, so they cannot be compared with the target",
        "Add three or more years of lake_abundance",
    ),
    Status(
        "out_of_reach",
        "No cut in reproduction up to 95% matches lampricide",
        "Read it as more than 95%",
    ),
    Status(
        "long_after_treatment",
        "No survey came soon enough after the treatment to find the first cohort alone",
        "Survey in the year after a treatment",
    ),
    Status(
        "no_habitat",
        "The survey has no transects, or they found no habitat for larvae",
        "Add the survey's transects",
    ),
    Status(
        "no_plots", "The survey lacks the plots that would give a density", "Add the survey's plots"
    ),
    Status(
        "no_classes",
        "The streams have no classes that can be compared",
        "Give the streams' temperature or alkalinity",
    ),
    Status(
        "dates_apart",
        "The two years' surveys are over 20 days apart in the season",
        "Survey at the same season in both years",
    ),
    Status(
        "cohorts_overlap",
        "The lengths of the two cohorts do not separate",
        "Measure more larvae, or age some",
    ),
    Status(
        "cohort_shrank",
        "The first cohort is shorter a year later, so the first survey's larvae were another",
        "Leave out the survivors of the treatment",
    ),
    Status("few_larvae", "A cohort has fewer than 25 larvae", "Measure more larvae"),
    Status(
        "no_fish",
        "There are no fish for the estimate",
        "Check the fish, years and groups in the input",
    ),
    Status(
        "braided_network",
        "Histories need a river that only forks, and this one does not",
        "Use the detections, which allow any network",
    ),
    Status(
        "never_listened",
        "No receiver above the dam was in the water when fish could have come",
        "Check the receivers' deployments",
    ),
    Status(
        "dam_below_release",
        "The fish were released above the dam",
        "Go by the rows `move_` and `reached_`",
    ),
    Status("no_dam", "No site is marked as above a dam", "Mark the site in `sites`"),
    Status(
        "dam_not_reached",
        "No tagged fish was seen at the site below a dam, so none tested it",
        "Release fish nearer to the dam",
    ),
    Status("no_trap", "No site is marked as a trap", "Mark the site in `sites`"),
    Status(
        "trap_not_reached",
        "No tagged fish was seen at the site below a trap, so none tested it",
        "Release fish nearer to the trap",
    ),
    Status(
        "no_unmarked_catch",
        "The catch of untagged fish is not given",
        "Give it as `passage.unmarked_catch` for passage, and in `trap_seasons` for the traps' "
        "performance",
    ),
)
