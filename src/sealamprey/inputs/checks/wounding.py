"""Checks of the groups of wounds that settings name."""

from collections.abc import Mapping
from typing import Any

from sealamprey.inputs.rows import Rows


def check_wounding(tables: Mapping[str, Rows], settings: Mapping[str, Any]) -> None:
    if not (wounds := tables.get("wounds")) or not wounds.whole:
        return
    groups, sums = set(wounds["group"]), settings.get("wounds.sums", {})
    index = settings.get("wounding_index.group")
    faults = [
        (g, "wounds.sums names a group that the table lacks")
        for parts in sums.values()
        for g in parts
        if g not in groups
    ]
    faults += [(name, "wounds.sums reuses the name of a group") for name in sums if name in groups]
    if index and index not in {*groups, *sums}:
        faults.append((index, "wounding_index.group names a group that the table lacks"))
    remedy = f"Correct the setting. The groups are: {', '.join(sorted(groups)[:20])}."
    for group, cause in faults:
        wounds.problems.add("error", "wounds", f"the setting {cause}", value=group, remedy=remedy)
