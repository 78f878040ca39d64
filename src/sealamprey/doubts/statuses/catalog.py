"""The one ranking of all statuses, and what each means for the use of a number."""

from sealamprey.doubts.statuses import allowed_for, far_off, missing, with_care

OK = "ok"
YES, WITH_CARE, NO = "yes", "with_care", "no"
_LEVELS = ((missing, NO), (far_off, NO), (with_care, WITH_CARE), (allowed_for, YES))
#: By name, the gravest first.
STATUSES = {status.name: status for level, _ in _LEVELS for status in level.STATUSES}
USE = {status.name: use for level, use in _LEVELS for status in level.STATUSES} | {OK: YES}
