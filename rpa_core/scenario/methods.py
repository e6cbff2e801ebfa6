"""The two methods. Each is a set of defaults, any of which a scenario may choose otherwise."""

from typing import Any, Literal

from rpa_core.support.messages import say

Method = Literal["papers", "current"]
METHODS = {"current": say("Current DFO practice"), "papers": say("The 2007–2014 papers")}

# These follow other settings until they are chosen, whatever value a file shows for them.
FOLLOWING = {"variation.correlation": 0.0, "habitat.water": "river", "realism.demographic": False}
# Setting → its default under the papers' method, and under the current one, which follows Lamothe et al.
# (2021).
_DEFAULTS: dict[str, tuple[Any, Any]] = {
    "realism.rebound": (False, True),
    "growth.rebounds": ("no", "unknown"),
    "risk.accepted": (None, 0.01),
    "risk.catastrophe": (0.15, 0.10),
    "risk.catastrophe_rule": ("after", "instead"),
    "risk.drawn_die_off": (False, True),
    "variation.usual": (False, True),
    "species.weight_equation": ("randall-minns", "lower-bound"),
    "harm.bound": ("summed", "own"),
    "risk.die_off": (0.5, 0.5),
    **{path: (default, default) for path, default in FOLLOWING.items()},
}
CHOICES = tuple(_DEFAULTS)  # the settings for which a choice must be told from a default


def method_defaults(method: Method) -> dict[str, Any]:
    return {path: papers if method == "papers" else current for path, (papers, current) in _DEFAULTS.items()}


def with_defaults(values: dict[str, Any]) -> dict[str, Any]:
    """A scenario's plain values, with its method's defaults filled in and `chosen` brought up to date.

    A saved scenario spells out every setting, and lists those `chosen`. Without that list, all that is
    written is a choice. Whatever differs from its default is one in any case.
    """
    listed = values.get("chosen")
    if not isinstance(listed, list | tuple | None):
        return values  # validation says what is wrong
    filled, chosen = dict(values), []
    defaults = method_defaults("current" if values.get("method") == "current" else "papers")
    for path, default in defaults.items():
        section, name = path.split(".")
        part = filled.get(section, {})
        is_chosen = path in (listed or ())
        if isinstance(part, dict):
            is_chosen = is_chosen or (listed is None and name in part)
            # A file cannot spell out what is empty, so a risk that is chosen and missing is empty.
            is_empty = is_chosen and path == "risk.accepted"
            filled[section] = {name: None if is_empty else default, **part}
            value = filled[section][name]
        else:
            value = getattr(part, name, default)
        if is_chosen or value != default:
            chosen.append(path)
    return {**filled, "chosen": tuple(chosen)}
