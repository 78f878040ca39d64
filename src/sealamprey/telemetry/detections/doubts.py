"""The statuses that a fish's track passes on to the numbers that count it."""

RECEIVER_OUT = "receiver_out"
OUTAGE_IGNORED = "outage_ignored"
ENDS_NOT_KNOWN = "ends_not_known"
TAG_EXPIRED = "tags_expired"
MANY_JUMPS = "many_jumps"
RELEASED_ABOVE = "released_above"
SITES_NOT_LISTED = "sites_not_listed"
TRAPS_ASSUMED = "traps_assumed"
SITES_OVERLAP = "sites_overlap"
UNEXPLAINED = "moves_unexplained"
DETECTIONS_SET_ASIDE = "detections_set_aside"
WEAK_RECEIVER = "weak_receiver"
DETECTED_ONLY = "detected_fish_only"
FEW_FISH = "few_fish"
#: A share of fewer fish is `few_fish`. A judgement: its interval then spans about half the scale.
ENOUGH_FISH = 10
