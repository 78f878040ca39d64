"""Telemetry: detections."""

from sealamprey.results.declaration import Column, Result, Status

METHODS_PAGE = "methods-telemetry.md"

ANIMAL = Column("animal_id", "Tagged fish")
SITE = Column("site", "Site")
_COUNTS = (
    Column("detections", "Detections", "detections", "The false ones included"),
    Column(
        "false_detections",
        "False detections",
        "detections",
        "The tag was not heard again soon on the same receiver",
    ),
    Column("events", "Visits", "visits", "Events: runs of one fish's true detections at one site"),
)
_FISH = Column("fish", "Fish detected", "lampreys", "False detections do not count")
_SITES = Column("sites", "Sites visited", "sites", "False detections do not count")
_TIMES = (
    Column("first", "First true detection", about="In UTC"),
    Column("last", "Last true detection", about="In UTC"),
)

DETECTION_SUMMARY = Result(
    "detection_summary",
    "All detections, the false ones, and the events, fish and sites among the rest",
    keys=(),
    values=(*_COUNTS, _FISH, _SITES),
)
FISH_DETECTIONS = Result(
    "fish_detections",
    "The detections of each fish",
    keys=(ANIMAL,),
    values=(*_COUNTS, _SITES, *_TIMES),
)
SITE_DETECTIONS = Result(
    "site_detections",
    "The detections at each site",
    keys=(SITE,),
    values=(*_COUNTS, _FISH, *_TIMES),
)

STATUSES: tuple[Status, ...] = ()
