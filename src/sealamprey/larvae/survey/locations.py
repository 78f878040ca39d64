"""Where the plots are, as far as their samples show."""

import pandas as pd


def located(catches: pd.DataFrame) -> pd.DataFrame:
    """The samples with a position. One more than a degree from the middle is a typing error."""
    place = catches[["latitude", "longitude"]].astype(float)
    return catches[((place - place.median()).abs() < 1).all(axis=1)]


def plot_locations(catches: pd.DataFrame) -> pd.DataFrame:
    samples = located(catches)
    return (
        samples[samples["plot"] != ""]
        .groupby("plot", as_index=False)
        .agg(
            latitude=("latitude", "median"),
            longitude=("longitude", "median"),
            samples=("plot", "size"),
        )
    )
