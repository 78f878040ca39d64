"""In a year without a record, the past budget is taken to have gone to the top of the ranking.

Each plot's forecast then allows for its recovery, and gives its large larvae and transformers.
"""

from dataclasses import replace

from sealamprey.larvae.planning.aims import aim_forecasts
from sealamprey.larvae.planning.assumed import assumed_treatments, past_hectares
from sealamprey.larvae.survey.plot_fates import handed_down
from sealamprey.loading.larvae import study_growth, study_history
from sealamprey.pipeline.steps.step import Step
from sealamprey.results.larvae import planning as declared

SOURCE = "The Commission's ranking of plots"


def main(step: Step) -> None:
    history, treatment = study_history(step), step.section("treatment")
    history = replace(history, catches=study_growth(step, history.catches))
    ranking = handed_down(step.table("plot_ranking"), step.table("plot_heirs"))
    ranking = ranking.drop_duplicates(["year", "period", "plot"])
    records = (history.treatments, step.optional_table("treated_area"))
    recorded = {year for table in records if table is not None for year in table["year"]}
    hectares = past_hectares(
        history.plots, treatment["past_budget_usd"], treatment["cost_per_ha_usd"]
    )
    assumed = assumed_treatments(ranking, history.plots, hectares, recorded)
    step.save_table(
        declared.ASSUMED_TREATMENTS,
        assumed[["year", "plot"]].merge(history.plots[["plot", "area_ha"]]),
        title="The treatments that the plan assumes",
        source=SOURCE,
    )
    forecasts = aim_forecasts(history, assumed, step.table("plot_forecasts"), ranking)
    step.save_table("aim_forecasts", forecasts, title="Each aim's forecast", keys=["year", "plot"])
