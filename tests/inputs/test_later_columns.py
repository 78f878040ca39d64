"""A file that format version 1 read still opens, where a column that it ignored is now read."""

import pytest


@pytest.mark.parametrize(
    ("table", "row", "column", "cell"),
    [
        ("tagged_fish", {"animal_id": "a"}, "tag_life_days", "90 days"),
        ("tagged_fish", {"animal_id": "a"}, "tag_kind", "V9-2H"),
        ("larval_samples", {"year": "2020", "sample": "1", "catch": "0"}, "for_plan", "maybe"),
    ],
)
def test_a_cell_of_another_meaning_is_taken_as_empty(read, table, row, column, cell):
    start = f"{','.join(row)},{column}\n{','.join(row.values())},"
    reading = read(**{table: f"{start}{cell}\n"})
    assert reading.only("warning", "taken as empty")["column"] == column
    assert reading.bytes_of(table) == read(**{table: f"{start}\n"}).bytes_of(table)
