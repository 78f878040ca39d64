"""Why a number is known to be far off. The gravest come first."""

from sealamprey.doubts.statuses.declaration import Status

STATUSES = (
    Status(
        "unsound",
        "The estimate is not a finite number inside its interval",
        "Report it to the maintainers, with the study's files",
    ),
    Status(
        "not_converged",
        "The fit did not converge",
        "Check the data for slips, and try `effort: full`",
    ),
    Status(
        "few_traps",
        "The trapped streams are too few, or too alike in size, for the published regression to "
        "predict the others",
        "Use the recommended row",
    ),
    Status(
        "at_bound",
        "A bound of the published priors, and not the data, ends the interval",
        "Use the recommended row",
    ),
    Status(
        "below_fish_handled",
        "The total, or one that the number rests on, is less than the fish caught that year",
        "Check the marks and recaptures of that year",
    ),
    Status(
        "below_catch",
        "The number, or a run that it rests on, is smaller than the fish that were caught",
        "Check the run and the catch, or use the recommended row",
    ),
    Status(
        "below_measured",
        "The lake's total is smaller than the runs that were measured in it",
        "Use the recommended total",
    ),
    Status(
        "methods_disagree",
        "The published estimate, or one that it rests on, is far from the recommended one and "
        "outside its interval: by a factor of 2 for a lake's total, and of 1.25 for the larval "
        "model",
        "Use the recommended row",
    ),
    Status(
        "poor_fit",
        "The model expects under 80% or over 125% of the larvae that the samples held, or has "
        "fewer in the river than were caught, so its figures are off",
        "Use the survey's totals, and check the treatments and the plots' areas",
    ),
    Status(
        "wild_trials",
        "A few simulated surveys, with wild estimates, decide the number",
        "Use the recommended row",
    ),
    Status(
        "no_area",
        "The region that the strategy should treat is not in the river",
        "Choose the region under `strategies`",
    ),
    Status(
        "share_above_one",
        "The assumption behind the number makes a share of the fish exceed 1, so it cannot hold",
        "Use another assumption's row",
    ),
    Status(
        "outside_approximation",
        "Log α is above 3, where Hilborn and Walters' formula fails",
        "Use the exact or the recommended row",
    ),
)
