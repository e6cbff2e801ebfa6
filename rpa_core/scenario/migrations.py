"""Older formats of scenario, brought up to the present one. No value that they hold is changed."""

from typing import Any

from rpa_core.scenario.methods import method_defaults

# Release 1.0 had no list of what was assumed, and said so by opening the growth rate's source with these.
_STAND_INS = ("Derived, not published:", "Derived: the geometric mean", "Assumed stable.")


def from_format_1(values: dict[str, Any]) -> dict[str, Any]:
    """Format 1 could not tell a choice from a default, so only what differs from its default is chosen."""

    def section(name: str) -> dict[str, Any]:
        part = values.get(name)
        return part if isinstance(part, dict) else {}

    risk, habitat = section("risk"), section("habitat")
    is_saved = "catastrophe_rule" in risk  # and so spells out every setting but the empty ones
    chosen = []
    if is_saved and "accepted" not in risk and values.get("method") == "current":
        chosen.append("risk.accepted")
    # In format 1, a drawn severity beat a given one, and `water` beat a density. Choosing them keeps that.
    usual = method_defaults("papers")
    if risk.get("drawn_die_off") and risk.get("die_off", usual["risk.die_off"]) != usual["risk.die_off"]:
        chosen.append("risk.drawn_die_off")
    if "density" in habitat and "water" in habitat:
        chosen.append("habitat.water")
    assumed = ["growth.rate"] if str(section("growth").get("source")).startswith(_STAND_INS) else []
    return {"assumed": assumed, "chosen": chosen, **values}
