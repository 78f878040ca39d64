"""Settings that a release has removed. A stored configuration that has one still opens."""

from typing import Any

#: From a setting's dotted name, or a whole section's, to the sentence that tells the user what
#: happens now. A `*` stands for any key, such as a lake's name.
RETIRED: dict[str, str] = {
    "larval_model.published_shares": "The published model's areas expect recruits by their size.",
    "survey_sites.plan_share": "The sites serve the total, and the plots keep all their samples.",
}

Keys = tuple[str, ...]


def without_retired(settings: Any, above: Keys = ()) -> tuple[Any, dict[Keys, str]]:
    """The settings that remain, and a notice for the keys of each one that was left out."""
    if not isinstance(settings, dict):
        return settings, {}
    kept, notices = {}, {}
    for key, value in settings.items():
        keys = (*above, key)
        if advice := _advice(keys):
            notices[keys] = f"{'.'.join(keys)} is no longer a setting, and is ignored. {advice}"
        else:
            kept[key], inner = without_retired(value, keys)
            notices |= inner
    return kept, notices


def _advice(keys: Keys) -> str | None:
    for name, advice in RETIRED.items():
        parts = name.split(".")
        if len(parts) == len(keys) and all(p in ("*", k) for p, k in zip(parts, keys, strict=True)):
            return advice
    return None
