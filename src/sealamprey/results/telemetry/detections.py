"""Telemetry: detections."""

from sealamprey.results.declaration import Column, Main, Result

METHODS_PAGE = "methods-telemetry.md"

ANIMAL = Column("animal_id", "Tagged fish")
SITE = Column("site", "Site")
_COUNTS = (
    Column("detections", "Detections", "detections", "The false ones and those set aside included"),
    Column(
        "false_detections",
        "False detections",
        "detections",
        "The tag was not heard again soon on the same receiver",
    ),
    Column("events", "Visits", "visits", "Events: runs of one fish's true detections at one array"),
)
_FISH = Column("fish", "Fish detected", "lampreys", "False detections do not count")
_SITES = Column("sites", "Sites visited", "sites", "False detections do not count")
_TIMES = (
    Column("first", "First true detection", about="In UTC", dated=True),
    Column("last", "Last true detection", about="In UTC", dated=True),
)

_SET_ASIDE = Column(
    "set_aside",
    "Detections set aside",
    "detections",
    "Before release, after capture, past the tag's life, or of a tag that no fish has",
)

DETECTION_SUMMARY = Result(
    "detection_summary",
    "All detections, the false ones, and the events, fish and sites among the rest",
    keys=(),
    values=(*_COUNTS, _FISH, _SITES, _SET_ASIDE),
    main=Main(("detections", "false_detections", "events", "fish", "sites")),
)
FISH_DETECTIONS = Result(
    "fish_detections",
    "The detections of each fish",
    keys=(ANIMAL,),
    values=(*_COUNTS, _SITES, *_TIMES, _SET_ASIDE),
)
SITE_DETECTIONS = Result(
    "site_detections",
    "The detections at each array",
    keys=(SITE,),
    values=(*_COUNTS, _FISH, *_TIMES, _SET_ASIDE),
)
DRAFT_SITES = Result(
    "draft_sites",
    "A first draft of the input table `sites`, from the order in which fish reached the arrays",
    keys=(SITE, Column("downstream", "Next site downstream", about="From which fish first came")),
    values=(
        Column("role", "Role", about="`release`, `receiver` or `trap`. A dam is for you to mark"),
        Column("arrays", "Arrays", about="Where several hear the same pings"),
        Column("latitude", "Latitude", "degrees"),
        Column("longitude", "Longitude", "degrees"),
        Column("fish", "Fish", "lampreys", "Heard, released or trapped there"),
    ),
)
