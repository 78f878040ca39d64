"""`init --from`, on a folder that has gathered several years' files."""

import numpy as np
import pandas as pd
import pytest

from sealamprey import api
from sealamprey.commands.from_folder import draft
from sealamprey.commands.init import init
from sealamprey.pipeline.configuration.config import load_config
from sealamprey.synthetic.basin import SimulatedBasin, simulate_basin

STREAMS = "year,lake,lscode,trapcatch,PEmr,CVmr"
CATCHES = "year,period,sampid,region,inbplot,new.numb,sl.larv.n"
NEW_CATCHES = "SAMPID,GPSDATE,HAB_TYPE,SL_TOTAL,NEW_NUMB,INBPLOT,REGION"
LENGTHS = "year,sampid,length,sl.larv.adj"
PLOTS = "year,new.numb,area.ha,meannperha"


def text(header, row, years):
    rows = (row.format(year=year, mm=year - 1970) for year in years)
    return "\n".join([header, *rows, ""]).encode()


def field_files(year):
    """Each year numbers its samples from 1."""
    return {
        f"AdultStream{year}.csv": text(STREAMS, "{year},4,4.01,100,400,20", [year]),
        f"catch {year}.csv": text(NEW_CATCHES, "1,{year}-08-20,1,1,5,1,1", [year]),
        "lengths.csv": text("SAMPID,LENGTH,CLASS", "1,{mm},A", [year]),
        "plots.csv": text(f"AREA,Plot_09,Treat_{year}", "{mm},5,1", [year]),
    }


def histories(year):
    years = range(2018, year + 1)
    river = {
        ("CatchALL", "CatchesSMR"): (CATCHES, "{year},1,1,1,1,5,1"),
        ("LengthALL", "LengthsSMR"): (LENGTHS, "{year},1,{mm},1.5"),
        ("BPlotEstsALL", "BPlotEstsSMR"): (PLOTS, "{year},5,10,300"),
    }
    return {
        f"AdultStreamThru{year}.csv": text(
            f"{STREAMS},indexContrib,indexContribCV", "{year},4,4.010,100,400,20,400,20", years
        ),
        f"AdultLakeThru{year}.csv": text("year,lake,index,ilo,ihi", "{year},4,400,300,500", years),
        f"AdultTarget{year}.csv": b"lake,targInd\n4,3000\n",
        "TroutErie.csv": text("year,cpe,wound", "{year},3,6", years),
        "TroutHuron.csv": text("year,cpe,wound", "{year},3,6", years),
        "strata.csv": f"inbplot,region,haStrat\n1,1,{year}\n".encode(),
        "aged_larvae.csv": b"year,length_mm,age\n1993,27,1\n1993,27,1\n",
        **{f"{name}.csv": text(*rows, years) for (name, _), rows in river.items()},
        **{f"{year}-{name}.csv": text(*rows, [year]) for (_, name), rows in river.items()},
    }


def write(folder, files):
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in files.items():
        (folder / name).write_bytes(content)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_each_row_is_listed_once_from_the_latest_generation(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    data = tmp_path / "data"
    write(data / "2021", field_files(2021) | histories(2021))
    write(data / "2022", field_files(2022))
    write(data / "2023", field_files(2023))
    write(data / "Archive/Year 2020", {k.upper(): v for k, v in histories(2020).items()})
    write(data, {"catchall_2019.csv": histories(2019)["CatchALL.csv"]})
    write(data / "results 2019/provenance", {})
    write(data / "results 2019/river", {"strata.csv": b"region,in_plot,area_ha\n1,1,1\n"})
    init(tmp_path, example=False, source=data)

    studies = load_config(tmp_path).studies
    assert set(studies) == {"lakes", "river"}
    inputs = studies["lakes"].settings["inputs"] | studies["river"].settings["inputs"]
    listed = {t: [file["path"].removeprefix("data/") for file in own] for t, own in inputs.items()}
    assert listed == {
        "stream_estimates": [
            *("2021/AdultStreamThru2021.csv", "2022/AdultStream2022.csv"),
            "2023/AdultStream2023.csv",
        ],
        "index_history": ["2021/AdultLakeThru2021.csv"],
        "trout_surveys": ["2021/TroutErie.csv", "2021/TroutHuron.csv"],
        "larval_samples": ["2021/CatchALL.csv", "2022/catch 2022.csv", "2023/catch 2023.csv"],
        "larval_lengths": ["2021/LengthALL.csv", "2022/lengths.csv", "2023/lengths.csv"],
        "aged_larvae": ["2021/aged_larvae.csv"],
        "plots": ["2021/BPlotEstsALL.csv", *(f"{year}/plots.csv" for year in (2021, 2022, 2023))],
        "strata": ["2021/strata.csv"],
        "plot_treatments": [f"{year}/plots.csv" for year in (2021, 2022, 2023)],
    }
    river = api.read_tables(**studies["river"].settings["inputs"])
    assert river["larval_lengths"]["year"].tolist() == list(range(2018, 2024))
    assert river["plots"]["area_ha"].tolist() == [53]
    said = capsys.readouterr().out
    assert "2021/AdultStream2021.csv: 2021/AdultStreamThru2021.csv holds its rows." in said
    assert "plots.csv:" not in said
    lines = (tmp_path / "config.yaml").read_text().splitlines()
    assert len([line for line in lines if "data/" not in line]) <= 35


def test_files_that_only_look_alike_are_all_kept(tmp_path):
    lengths = pd.DataFrame({"SAMPID": [1, 2, 3], "LENGTH": [50, 60, 70]})
    files = {
        "AdultStream2022 US.csv": text(STREAMS, "{year},4,4.001,100,400,20", [2022]),
        "AdultStream2022 Canada.csv": text(STREAMS, "{year},4,4.002,100,400,20", [2022]),
        "lengths 1.csv": lengths.to_csv(index=False).encode(),
        "lengths 2.csv": lengths.assign(LENGTH=[50, 61, 71]).to_csv(index=False).encode(),
        "plots 2022.csv": b"AREA,Plot_09,Treat_2021,Treat_2022\n3,5,1,1\n",
        "plots 2023.csv": b"AREA,Plot_09,Treat_2022,Treat_2023\n3,5,1,1\n",
    }
    write(tmp_path, files)
    found = draft(tmp_path, tmp_path)
    assert not found.unplaced
    assert found.studies["river"]["plot_treatments"] == ["plots 2022.csv", "plots 2023.csv"]
    listed = [tmp_path / name for name in found.studies["river"]["plot_treatments"]]
    assert sorted(api.read_tables(plot_treatments=listed)["plot_treatments"]["year"]) == [
        2021,
        2022,
        2023,
    ]


def test_a_basins_tables_make_one_study(tmp_path):
    tables = simulate_basin(SimulatedBasin(units=5, years=3), np.random.default_rng(1)).tables
    for number, table in enumerate(tables.values()):
        table.to_csv(tmp_path / f"{'abcde'[number]}.csv", index=False)
    found = draft(tmp_path, tmp_path)
    assert not found.unplaced
    assert {name: set(own) for name, own in found.studies.items()} == {"lakes": set(tables)}
