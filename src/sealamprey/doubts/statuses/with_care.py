"""Why a number says little, or is less sure than its interval shows. The gravest come first."""

from sealamprey.doubts.statuses.declaration import Status

STATUSES = (
    Status("no_catch", "Nothing was caught", "Read it as few, and not as none"),
    Status("no_recaptures", "No marked or tagged fish came back", "Mark or examine more fish"),
    Status(
        "no_compensation",
        "Survival does not fall as the stock rises: β is not positive",
        "Do not take a reference point from this curve",
    ),
    Status(
        "no_surplus",
        "The stock cannot replace itself, so it bears no harvest",
        "Check the units of the stock and the recruits",
    ),
    Status(
        "check_units",
        "This holds only if the recruits are spawners, which they may not be",
        "Check that the recruits are counted as spawners",
    ),
    Status(
        "inferred_lake",
        "Our inference of how the paper's lake was run. It departs from the text in three ways",
        "Compare it with the lake as the text describes it",
    ),
    Status(
        "assumed_half",
        "Too few streams repeat, so half of the variance is taken to lie among them",
        "Repeat the survey in more streams",
    ),
    Status(
        "years_alike",
        "The series has a trend or runs of like years, which the test ignores",
        "Allow for more years than it says",
    ),
    Status(
        "no_upper_limit",
        "The data or the simulations do not bound the estimate from above",
        "Read the lower limit only",
    ),
    Status(
        "replicates_failed",
        "Over 5% of the replicates could not be fitted",
        "Treat the interval as too narrow",
    ),
    Status("heavy_tail", "A few replicates decide the standard error", "Go by the interval"),
    Status(
        "outside_interval",
        "The estimate lies outside the middle 95% of its replicates",
        "Go by the interval",
    ),
    Status("rough_mean", "A few runs decide the mean", "Go by the median, or use more runs"),
    Status(
        "weak_compensation",
        "The interval of β includes zero, so the curve may not bend",
        "Allow for a straight line too",
    ),
    Status(
        "unclear_effect",
        "The scenario changes an effect whose interval includes zero",
        "Do not rank the scenarios by it",
    ),
    Status(
        "one_pair_decides",
        "One stock is so far from the rest that it alone sets β",
        "Check that pair",
    ),
    Status(
        "short_series",
        "The fit has under 8 pairs more than coefficients, so it is rough",
        "Add more years or streams",
    ),
    Status(
        "little_contrast",
        "The stock varied little, so errors in its counts can make β too large",
        "Compare it with `ricker_bias`",
    ),
    Status(
        "pairs_left_out",
        "Pairs with a zero or a missing value are left out, which flatters recruitment",
        "Check those pairs",
    ),
    Status(
        "correlated_residuals",
        "Residuals are alike within streams or from year to year, so the intervals are too narrow",
        "Allow for wider intervals",
    ),
    Status(
        "includes_measurement",
        "The error of measurement is not known, so it is in this part",
        "Add the survey's plots and transects",
    ),
    Status(
        "plots_missing",
        "Over a tenth of the area inside plots is in no listed plot",
        "List the other plots",
    ),
    Status(
        "unknown_treatments",
        "The records of treatments stop early or have a long gap, and those years count as "
        "untreated",
        "Complete plot_treatments, or for tributaries stream_treatments",
    ),
    Status(
        "mostly_prior",
        "The data say little, so the figure mostly repeats its prior",
        "Do not quote it as a finding",
    ),
    Status(
        "targeted_survey",
        "The survey went to a few chosen plots, which may not stand for the river",
        "Go by the recommended total, which allows for the choice",
    ),
    Status(
        "thin_stratum",
        "A large stratum had few samples and no catch, so the total may be far too low",
        "Go by the upper limit, and sample that stratum more",
    ),
    Status(
        "strata_never_sampled", "Strata that no survey covered are left out", "Read it as a minimum"
    ),
    Status(
        "samples_not_located",
        "Over a tenth of the survey's samples, or a twentieth of its larvae, have no position",
        "Add the samples' positions",
    ),
    Status(
        "low_boat",
        "A boat caught larvae far less often than the others in the same strata",
        "Check that boat's gear, and leave out its samples by a correction if it was at fault",
    ),
    Status(
        "never_sampled",
        "The plot was never sampled, so it has the average forecast",
        "Sample the plot",
    ),
    Status("far_from_samples", "No sample was ever taken within 150 m", "Sample there"),
    Status(
        "old_survey",
        "The last sample there is older than any larva that is there now",
        "Sample there again",
    ),
    Status(
        "passed_over",
        "The latest list of plots leaves one out, so it may no longer be in use",
        "Check the plot, and name it in treatment.never_treat if it is gone",
    ),
    Status(
        "unsampled_areas",
        "Over a tenth of the figure is predicted for areas without a sample",
        "Sample those areas",
    ),
    Status(
        "never_measured",
        "A run is predicted for a stream whose trap efficiency was never measured, so it may be "
        "far off",
        "Add the stream's history",
    ),
    Status(
        "other_gear",
        "The stream's efficiency was measured only with another gear",
        "Mark fish with this gear for a season",
    ),
    Status(
        "borrowed_efficiency",
        "Too few marks came back, so the run rests on other years",
        "Mark more fish",
    ),
    Status(
        "few_plots",
        "Too few plots were sampled, or sampled intensively, for the estimate",
        "Sample more plots",
    ),
    Status(
        "few_transects",
        "The survey has under 6 transects, or they missed habitat with larvae",
        "Add transects",
    ),
    Status(
        "small_catch",
        "Ten yearlings or fewer were caught, in this survey or one that is used",
        "Sample more plots",
    ),
    Status("few_fish", "There are too few fish for the estimate", "Tag more fish, or pool years"),
    Status(
        "few_lifts",
        "The rate comes from fewer than five lifts, which may not be the lake's",
        "Add lifts, or go by the three-year mean",
    ),
    Status(
        "few_wounds",
        "There are no wounds to test, or too few years with any for a trend",
        "Examine more fish, or pool groups",
    ),
    Status("few_years", "There are too few years for the estimate", "Add more years"),
    Status(
        "fish_left_out",
        "Over a tenth of the trout lack a length, or the stages that count",
        "Complete the trout's lengths and stages",
    ),
    Status(
        "other_season",
        "Over a tenth of the trout are from the other half of the year than the lake's survey",
        "Choose the `months` under marking.lakes",
    ),
    Status(
        "assumed_curve",
        "Too few marks show how they rise with length, and that matters here",
        "Add more years of trout",
    ),
    Status(
        "imprecise",
        "The upper limit is over ten times the lower, so it gives only the order of magnitude",
        "Go by the interval",
    ),
    Status(
        "odd_efficiency",
        "A reported run is over ten times what its catch usually means in that stream",
        "Check the run and the catch for a slip",
    ),
    Status(
        "odd_cv", "A reported CV is under 1%, and may be a share", "Check that the CV is in percent"
    ),
    Status(
        "run_set_aside",
        "A run was smaller than its own catch, so it is predicted from that catch",
        "Check both numbers, since the slip may be in the catch",
    ),
    Status(
        "sources_disagree",
        "The sources of this number are far apart, so one may be at fault",
        "Compare the sources",
    ),
    Status(
        "no_interval",
        "The records are too few to give an error, so there is no interval",
        "Add more streams or years",
    ),
    Status(
        "other_streams",
        "The gears fished different streams, and what sets those apart passes for catchability",
        "Use the recommended row",
    ),
    Status(
        "doubtful_catch",
        "A missing run was predicted from a catch so low that the trap may have failed",
        "Ask the crew whether the trap worked. If it did not, leave out that catch by a correction",
    ),
    Status(
        "few_recaptures", "Too few marked or tagged fish came back", "Mark or examine more fish"
    ),
    Status(
        "doubtful_week",
        "A week is far out of line with the rest, in this season or in one that the number "
        "rests on",
        "Check that week's counts, which the column `note` of `stream_runs` names",
    ),
    Status(
        "weeks_missing",
        "Weeks that were not fished are left out",
        "Use the recommended row, which fills them",
    ),
    Status(
        "under_way",
        "The season is under way, so the number will change",
        "Add each week's catches. If trapping has ended, set stream_runs.under_way to false",
    ),
    Status(
        "run_cut_short",
        "Trapping began or ended while fish were running, so some were missed",
        "Read it as a minimum",
    ),
    Status(
        "mostly_projected",
        "Over half of a run came outside the weeks of trapping, and is projected from other years",
        "Allow for a year that is unlike them",
    ),
    Status(
        "borrowed_timing",
        "A run is projected from the timing of other streams, which may be earlier or later",
        "Add the stream's weekly catches of other years",
    ),
    Status(
        "weeks_without_recaptures",
        "Schaefer's estimate leaves out weeks without recaptures, so it may run low, in this "
        "season or in one that the number rests on",
        "Use the recommended row",
    ),
    Status(
        "catch_only",
        "The timing is that of the catch, for want of marks",
        "Mark fish through the season",
    ),
    Status(
        "zero_left_out",
        "A gear that caught nothing was left out, so the index runs high",
        "Check whether that gear was fishing",
    ),
    Status(
        "imprecise_pairs",
        "The fit includes counts that are not known to within tenfold",
        "Check the years that `ricker_pairs` marks",
    ),
    Status(
        "years_missing",
        "The three-year mean or the target lacks one of its years",
        "Add the missing year, if it has records",
    ),
    Status(
        "out_of_date",
        "The metric ends over two years before another of its lake's",
        "Add the later years",
    ),
    Status("no_cv", "The input gives no error, so there is no interval", "Give the CV"),
    Status(
        "assumed_cv",
        "A reported run has no CV, and was given its lake's usual one",
        "Give the run's CV",
    ),
    Status(
        "terms_dropped",
        "The traps cannot show the effect of a region or of treatments, so it is left out",
        "Trap streams of each region, and treated ones",
    ),
    Status(
        "assumed_rule",
        "The lake is none of the five, and is taken to have Superior's spring survey, marks and "
        "length limit",
        "State its own under marking.lakes",
    ),
    Status(
        "many_jumps",
        "Many fish moved sooner than the rule for jumps allows, so the rule or the coordinates "
        "are at fault",
        "Check the sites' coordinates and the rule for jumps",
    ),
    Status(
        "ends_not_known",
        "An outage hid the ends of some fish, and no others show them, so the share leaves them "
        "out and its upper limit adds them",
        "Go by the interval",
    ),
    Status(
        "tags_expired",
        "Some tags ran out so soon that their fish may have gone on unheard",
        "Check the tags' lives",
    ),
    Status(
        "outage_ignored",
        "A site had no receiver when fish may have come, and this number does not allow for that",
        "Use `passage_parameters`, which does allow for it",
    ),
    Status(
        "detected_fish_only",
        "Fish that were never heard are left out",
        "List every fish that was released in `tagged_fish`",
    ),
    Status(
        "released_above",
        "The fish that were released above another release site do not count",
        "Give those fish a study of their own",
    ),
    Status(
        "sites_not_listed",
        "Some fish were last heard at arrays that belong to no site",
        "Add those arrays to `sites`",
    ),
    Status(
        "traps_assumed",
        "Some fish were caught, and the records do not say in which trap",
        "Give each caught fish's trap",
    ),
    Status(
        "weak_receiver",
        "A site here misses many fish, and this curve takes it to miss none",
        "Compare it with `route_choice`, which allows for misses",
    ),
    Status(
        "sites_overlap",
        "Two sites heard the same pings, so some fish may have been at either",
        "Join the two sites",
    ),
    Status(
        "moves_unexplained",
        "Some fish made a move that the network cannot explain",
        "Look at `doubtful_moves`, and check `sites`",
    ),
    Status(
        "releases_pooled",
        "The run is taken to divide among the release sites as the tagged fish do",
        "Check that against where the run enters",
    ),
    Status(
        "no_tag_effect",
        "No coded wire tags went with the acoustic ones, so the tag's effect is not allowed for",
        "Release fish with coded wire tags beside them",
    ),
    Status(
        "only_fate",
        "The network allows no other fate, so the share is 1 whatever the fish did",
        "Do not quote it as a finding",
    ),
    Status(
        "inferred_treatments",
        "The figure rests on a guess at which plots were treated, from each year's treated area",
        "Add plot_treatments",
    ),
    Status(
        "assumed_treatments",
        "Recent treatments were not recorded, so they are taken to have followed the Commission's "
        "ranking",
        "Add plot_treatments, or set treatment.past_budget_usd",
    ),
    Status(
        "assumed_shares",
        "The figure rests on assumed shares of the recruits among the plots",
        "Add plot_treatments, so that the river's own model gives them",
    ),
    Status(
        "assumed_parameters",
        "Recruitment and mortality are those that Robinson (2013) found in the St. Marys River",
        "Add plot_treatments, so that the river's own model gives them",
    ),
    Status(
        "assumed_females",
        "A year without a count of females was given the usual number",
        "Add that year's count",
    ),
    Status(
        "assumed_kill",
        "The figure assumes how many larvae a treatment kills",
        "Survey both before and after a treatment",
    ),
    Status(
        "assumed_efficiency",
        "The backpack is taken to catch half of the larvae, which scales the numbers but changes "
        "no choice",
        "Set tributaries.gear_efficiency",
    ),
    Status(
        "assumed_response",
        "How a lake responds to money is assumed, since past data cannot show it",
        "Compare the strategies, and read outlook_sensitivity. Do not quote it as a forecast",
    ),
    Status(
        "few_aged",
        "Under five larvae of this age were aged, so its lengths are partly assumed",
        "Age more larvae",
    ),
    Status(
        "assumed_ages",
        "The overlap of ages in length is assumed, for want of aged larvae",
        "Add aged_larvae",
    ),
    Status(
        "no_dates",
        "Dates are lacking, so the figure rests on an assumed sampling date, or has no trend",
        "Add the dates",
    ),
)
