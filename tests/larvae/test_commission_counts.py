"""The Commission takes a sample's catch from its lengths, and counts class T in the river's."""

import pytest

from sealamprey.commission.river import RiverYears, river_files
from sealamprey.larvae.survey.gear import adjusted_catches, as_the_commission_counts
from sealamprey.larvae.survey.ranking import plot_ranking
from sealamprey.larvae.survey.river import river_abundance
from sealamprey.larvae.survey.transformers import Growth, grown_catches

#: What one larva of 50 mm stands for, and the samples of 2.44 m² in 10 hectares.
LARVA, SAMPLES_IN_RIVER = 1.555993, 1e5 / 2.44


def test_larvae_without_a_length_count_only_in_our_totals(read):
    reading = read(
        larval_samples="ID,FID_1,SAMPID,GPSDATE,SL_TOTAL,REGION,INBPLOT,NEW_NUMB\n"
        "71,0,1,14/06/2026,6,1,1,5\n72,1,2,14/06/2026,3,1,1,5\n",
        larval_lengths="SAMPID,LENGTH,CLASS\n2,50,A\n2,50,A\n2,140,T\n",
        strata="region,in_plot,area_ha\n1,1,10\n",
    )
    lengths, strata = reading["larval_lengths"], reading["strata"]
    catches = adjusted_catches(reading["larval_samples"], lengths)
    totals = river_abundance(catches, strata)
    by_method = totals.set_index("method")["estimate"] / SAMPLES_IN_RIVER / LARVA
    assert by_method.to_dict() == pytest.approx({"commission": 1, "surveyed": 4, "recommended": 4})

    counted = as_the_commission_counts(catches)
    ranking = plot_ranking(grown_catches(counted, lengths, Growth()))
    cells = reading.study.as_written["larval_samples"]
    study = RiverYears(counted, lengths, ranking, totals, strata, catch_cells=cells)
    files = {file.name: file.cells for file in river_files(study)}
    samples = files["CatchALL.csv"]
    assert samples.shape == (2, 29)
    assert samples[["site", "sl.larv.n"]].to_numpy().tolist() == [["71", "0"], ["72", "2"]]
    assert files["RiverEstsALL.csv"]["Catch"].tolist() == ["3"]
    assert files["BPlotEstsALL.csv"]["catch"].tolist() == ["2"]


def test_a_year_without_any_length_keeps_its_counts(read):
    reading = read(
        larval_samples="year,sample,catch\n2025,a,2\n2026,a,3\n",
        larval_lengths="year,sample,length_mm\n2025,a,50\n",
    )
    catches = adjusted_catches(reading["larval_samples"], reading["larval_lengths"])
    assert as_the_commission_counts(catches)["larvae"].tolist() == [1, 3]
