"""Checks of the published Adult Index."""

from sealamprey.inputs.rows import Rows


def check_intervals(record: Rows) -> None:
    remedy = "Correct the row, or leave both limits empty."
    for column, outside in (
        ("lower", record["lower"] > record["index"]),
        ("upper", record["upper"] < record["index"]),
    ):
        record.error(outside, column, "the index lies outside its own interval", remedy)
    one_sided = record["lower"].isna() != record["upper"].isna()
    message = "the interval has only one limit, so the index is used without one"
    record.warn(one_sided, "index", message, "Give both limits.")
    record.frame.loc[one_sided, ["lower", "upper"]] = float("nan")
