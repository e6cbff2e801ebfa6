"""The two methods. Each is a set of defaults, any of which a scenario may change."""

from typing import Any, Literal

Method = Literal["papers", "current"]
METHODS = {"current": "Current DFO practice", "papers": "The 2007–2014 papers"}

# Setting → its default under the papers' method, and under the current one, which follows Lamothe, van der
# Lee, Drake and Koops (doi 10.1139/cjfas-2020-0288) and van der Lee and Koops (Res. Doc. 2021/025).
_DEFAULTS: dict[str, tuple[Any, Any]] = {
    "realism.rebound": (False, True),
    "risk.accepted": (None, 0.01),
    "risk.catastrophe": (0.15, 0.10),
    "risk.catastrophe_rule": ("after", "instead"),
    "risk.drawn_die_off": (False, True),
    "variation.usual": (False, True),
    "species.weight_equation": ("randall-minns", "lower-bound"),
    "harm.bound": ("summed", "own"),
}


def method_defaults(method: Method) -> dict[str, Any]:
    return {path: papers if method == "papers" else current for path, (papers, current) in _DEFAULTS.items()}


def with_defaults(values: dict[str, Any]) -> dict[str, Any]:
    """A scenario's plain values, with its method's defaults for what they leave out."""
    if values.get("method") != "current":
        return values
    filled = dict(values)
    # A saved file spells out every setting but the empty ones, so there a missing risk is meant.
    spelled_out = isinstance(values.get("risk"), dict) and "catastrophe_rule" in values["risk"]
    for path, default in method_defaults("current").items():
        section, name = path.split(".")
        given = filled.get(section, {})
        if isinstance(given, dict) and not (spelled_out and path == "risk.accepted"):
            filled[section] = {name: default, **given}
    return filled
