"""What a number rests on, where its interval allows for that. The gravest come first."""

from sealamprey.doubts.statuses.declaration import Status

STATUSES = (
    Status(
        "filled",
        "The number is predicted, in whole or in part. For a sum of runs, none of its streams "
        "was measured that year. For a river's larvae, some strata were not surveyed",
        "Quote it with its interval",
    ),
    Status(
        "run_projected",
        "The fish that came before or after trapping are projected from the stream's usual timing, "
        "in this season or in one that the number rests on",
        "Quote it with its interval",
    ),
    Status(
        "weeks_filled",
        "Weeks in which a trap was not fished, or fished in part, are filled in, in this season "
        "or in one that the number rests on",
        "Quote it with its interval",
    ),
    Status(
        "receiver_out",
        "A site was out of the water when fish may have come, and the estimate allows for that "
        "from the fish that came at other times",
        "Quote it with its interval",
    ),
    Status(
        "clumped",
        "Wounds are not Poisson but gather on some fish, so intervals are widened",
        "Quote it with its interval",
    ),
    Status(
        "detections_set_aside",
        "Some detections of these fish were set aside",
        "Look at `filter_counts` and `fish_fates`, which say which",
    ),
)
