"""Each fish's events become arrivals at the sites of the receiver network.

Echoes and impossible jumps are dropped, and a missed site is filled in where the network has only
one explanation. Any other move is listed as doubtful. Where receivers miss fish, the shares of
routes allow for the visits that went unheard.
"""

from functools import partial

from sealamprey.figures.telemetry import routes as figures
from sealamprey.loading.telemetry import study_tracking
from sealamprey.pipeline.steps.step import Step
from sealamprey.results.telemetry import routes as declared
from sealamprey.telemetry.detections import account
from sealamprey.telemetry.routes import journeys, shares
from sealamprey.telemetry.routes.imputed import route_shares, with_published

SOURCE = "Holbrook (2015), chapter 3"


def main(step: Step) -> None:
    save, save_table = (partial(f, source=SOURCE) for f in (step.save_result, step.save_table))
    events, tracking = step.table("detections"), study_tracking(step)
    arrivals, network = tracking.arrivals, tracking.network

    table, cautions = account.filter_counts(events, tracking), account.cautions(events, tracking)
    save_table(declared.FILTER_COUNTS, table, title="What each filter removed", cautions=cautions)
    save_table(declared.FISH_FATES, account.fish_fates(events, tracking), title="Every fish")
    save_table(declared.ARRIVALS, arrivals, title="Arrivals")
    save_table(declared.DOUBTFUL_MOVES, tracking.doubts, title="Doubtful moves")
    table = journeys.flows(arrivals)
    save(declared.ROUTE_FLOWS, table, figures.flows(table, network, tracking.doubts))

    found = route_shares(tracking, step.rng())
    both = with_published(found)
    for result, figure in (
        (declared.FINAL_SITES, figures.final_sites),
        (declared.FINAL_GROUPS, figures.final_groups),
        (declared.SITE_TRANSITIONS, figures.transitions),
        (declared.ROUTE_CHOICE, figures.choices),
    ):
        save(result, both[result.name], figure(found[result.name]))
    table = shares.detection_rates(arrivals, network)
    save(declared.DETECTION_RATES, table, figures.detection_rates(table))
    table = journeys.travel_times(arrivals, tracking.fish)
    save(declared.TRAVEL_TIMES, table, figures.travel_times(table))
    table = journeys.residence_times(arrivals)
    save(declared.RESIDENCE_TIMES, table, figures.residence_times(table))
