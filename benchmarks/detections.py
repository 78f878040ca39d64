"""As many detections as Holbrook (2015) had, from CSV to events, here and in R's data.table."""

import shutil
import sys
import tempfile
from pathlib import Path

import duckdb
import pandas as pd

from benchmarks.measure import SEALAMPREY, Cost, cost, has_r, record

DETECTIONS, FISH = 7_303_720, 1092
#: Every column of a GLATOS export. Each fish has a new site every 150 detections.
EXPORT = f"""
SELECT 'A69-1601-' || tag AS animal_id,
    TIMESTAMP '2012-05-10' + to_seconds(step * 600 + hash(i) % 600) AS detection_timestamp_utc,
    array_name AS glatos_array, station_no, 'A69-1601' AS transmitter_codespace,
    tag AS transmitter_id, NULL AS sensor_value, NULL AS sensor_unit, 46.36026 AS deploy_lat,
    -84.12942 AS deploy_long, 109000 + 10 * site + station_no AS receiver_sn,
    'acoustic' AS tag_type, 'V9-2H' AS tag_model, NULL AS tag_serial_number,
    'sea lamprey' AS common_name_e,
    'Cheboygan River' AS capture_location, 0.500 AS length, 0.229 AS weight, 'M' AS sex,
    'NCH-01' AS release_group, 'North Channel' AS release_location, 46.30641 AS release_latitude,
    -84.06129 AS release_longitude, '2012-05-09 22:20:00' AS utc_release_date_time,
    'SMRSL' AS glatos_project_transmitter, 'SMRSL' AS glatos_project_receiver,
    'No' AS glatos_tag_recovered, NULL AS glatos_caught_date,
    array_name || '-00' || station_no AS station,
    CASE WHEN hash(i, 1) % 250 = 0 THEN 90000 ELSE 40 + hash(i, 2) % 400 END AS min_lag
FROM (
    SELECT i, 1000 + i % {FISH} AS tag, i // {FISH} AS step, hash(tag, step // 150) % 15 AS site,
        'S' || site AS array_name, 1 + hash(i, 3) % 3 AS station_no
    FROM range({DETECTIONS}) AS rows(i)
)"""
#: With the argument `all`, R also does what our step does beyond events: it reads each fish's
#: release, capture and project and each array's place, and drops what is outside a fish's time.
IN_R = """
library(data.table); setDTthreads(2)
codes <- c("animal_id", "glatos_array", "transmitter_codespace", "transmitter_id", "receiver_sn")
header <- names(fread("detections.csv", nrows = 0))
all_of_it <- identical(commandArgs(TRUE), "all")
of_fish <- c("utc_release_date_time", "glatos_caught_date", "release_location",
             "glatos_project_transmitter")
more <- if (all_of_it) c(of_fish, "deploy_lat", "deploy_long", "glatos_project_receiver")
wanted <- intersect(c(codes, "detection_timestamp_utc", "min_lag", more), header)
d <- fread("detections.csv", select = wanted, colClasses = list(character = codes))
setnames(d, "detection_timestamp_utc", "time")
d <- unique(d, by = c(codes, "time"))
if (!"min_lag" %in% header) {
  setorder(d, transmitter_codespace, transmitter_id, receiver_sn, time)
  d[, min_lag := {gap <- diff(as.numeric(time)); pmin(c(NA, gap), c(gap, NA), na.rm = TRUE)},
    by = .(transmitter_codespace, transmitter_id, receiver_sn)]
}
true <- d[!is.na(min_lag) & min_lag <= 1800]
if (all_of_it) {
  true <- true[time >= utc_release_date_time &
               (is.na(glatos_caught_date) | time <= glatos_caught_date)]
  fwrite(d[, lapply(.SD, first), by = animal_id, .SDcols = of_fish], "fish.csv")
  fwrite(d[, .(mean(deploy_lat), mean(deploy_long)),
           by = .(glatos_array, glatos_project_receiver)], "places.csv")
}
setorder(true, animal_id, time, glatos_array)
events <- true[, .(first = min(time), last = max(time), detections = .N),
               by = .(animal_id, glatos_array, event = rleid(animal_id, glatos_array))]
fwrite(events, "events.csv")
fwrite(list(detections = nrow(d), false = nrow(d) - nrow(true), events = nrow(events)), "r.csv")
"""
R_WORK = {"events": "events alone", "all": "releases, captures and places too"}
TARGET, TURNS = "results/s/tables/detection_summary.csv", 3
TRACKS = "results/s/figures/fish_detections.png"
STEP = """
from sealamprey.inputs.study import check_study
study = check_study({"detections": [{"path": "d"}]}, {"d": "detections.csv"}, {})
study.tables["detections"].to_csv("ours.csv")
"""


def turn(folder: Path) -> list[Cost]:
    """The step, the command without and with the tracks and, where it is installed, R."""
    costs = [cost([sys.executable, "-c", STEP], folder)]
    for targets in ([TARGET], [TARGET, TRACKS]):
        shutil.rmtree(folder / "results", ignore_errors=True)
        costs.append(cost([*SEALAMPREY, "run", *targets], folder))
    if has_r("data.table"):
        costs += [cost(["Rscript", "-e", IN_R, work], folder) for work in R_WORK]
    return costs


def main() -> None:
    duckdb.execute("SET enable_progress_bar = false")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "config.yaml").write_text("studies: {s: {inputs: {detections: detections.csv}}}")
        for columns, what in (("*", "with min_lag"), ("* EXCLUDE min_lag", "without it")):
            duckdb.sql(f"SELECT {columns} FROM ({EXPORT})").to_csv(str(folder / "detections.csv"))
            step, command, drawn, *in_r = map(min, *(turn(folder) for _ in range(TURNS)))
            record(f"{DETECTIONS:,} detections {what}, to events", step, "1,500 MB")
            record("The whole command", command)
            record("With the figure of tracks too", drawn)
            for work, theirs in zip(R_WORK.values(), in_r, strict=False):
                counts = [pd.read_csv(folder / f).iloc[0, :3].tolist() for f in (TARGET, "r.csv")]
                record(f"data.table, {work}", f"{theirs}; same counts: {counts[0] == counts[1]}")
                record("The step over data.table", step.seconds / theirs.seconds, "1")
                record("The command over data.table", command.seconds / theirs.seconds, "1.5")
                record("With the tracks, over data.table", drawn.seconds / theirs.seconds)
