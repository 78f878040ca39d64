"""The settings of the tributaries' plan and outlook."""

from pydantic import ConfigDict, Field

from sealamprey.settings.common import Section


class Tributaries(Section):
    model_config = ConfigDict(coerce_numbers_to_str=True)

    budget_usd: float | None = Field(
        None, ge=0, description="Next year's budget, for all lakes. Default: `past_budget_usd`"
    )
    crew_days: float | None = Field(None, ge=0, description="Next year's limit. Default: none")
    gear_efficiency: float | None = Field(
        None,
        gt=0,
        le=1,
        description="The share of a plot's larvae that the backpack catches. 0.5 stands in for it",
    )
    growth_rate: float | None = Field(
        None,
        ge=0.0005,
        le=0.01,
        description="The streams' mean k, for a day. Default: 0.00346, the published middle",
    )
    must_treat: list[str] = Field(
        [],
        max_length=10_000,
        description="Units that the plan must have: a stream's name or code, or `stream/reach`",
    )
    never_treat: list[str] = Field([], max_length=10_000, description="Units that it must leave")
    past_budget_usd: float | None = Field(
        None,
        ge=0,
        description="What a recent year's treatments cost. Default: that of the last five years of "
        "`stream_treatments`; or else `budget_usd`; or else a quarter of the cost of all units",
    )
    beyond_reach: float = Field(
        0.3,
        ge=0,
        le=1,
        description="For the outlook, the share of today's adults that come from waters which are "
        "not among the units. An assumption",
    )


class TributarySections(Section):
    """Each section, under its name in `config.yaml`."""

    tributaries: Tributaries = Tributaries()
