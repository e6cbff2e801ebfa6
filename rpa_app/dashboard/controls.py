"""Controls for a scenario's settings. Labels, bounds and help come from the settings themselves.

The scenario is the only state. Each control shows its value, and writes a changed scenario back.
"""

import math
from collections.abc import Callable, Mapping
from types import NoneType
from typing import Any, Literal, get_args

import streamlit as st

from rpa_app.dashboard import state, ui
from rpa_app.dashboard.scenario_edits import figure_of, with_figure, with_trend, without_range
from rpa_app.dashboard.typed import (
    TREND,
    box_label,
    box_range,
    box_text,
    box_value,
    range_text,
    trend_box_text,
    trend_range,
)
from rpa_app.findings.formats import decimals, exact, percent
from rpa_app.render.languages import current, current_code, shown
from rpa_core.scenario.scenario import Scenario
from rpa_core.support.messages import Verbatim, say
from rpa_core.support.settings import Frozen, Setting

Apply = Callable[[Scenario, Any], Scenario]
_RUNS = (5_000, 10_000, 20_000, 50_000, 100_000, 300_000, 1_000_000)


def bound(
    key: str, present: Any, apply: Apply, shape: object = None, among: list[Any] | None = None
) -> dict[str, Any]:
    """The arguments that tie a widget to the scenario. `among` is the options of a select box.

    `shape` is its range or options: Streamlit resets a widget when they change, so the value is set again.
    """
    shape = among or shape, current_code()
    if (st.session_state.get(key), st.session_state.get(f"shape:{key}", key)) != (present, shape):
        st.session_state[key], st.session_state[f"shape:{key}"] = present, shape
    # A value is sent once, and a browser that is changing page can miss it. It then sends back the widget's
    # default as if the user had chosen it, so the default must be the same value.
    default: dict[str, Any]
    if among is not None:
        default = {"index": among.index(present) if present in among else 0}
    else:
        default = {"default" if isinstance(present, list) else "value": present}
    return default | {
        "key": key,
        "on_change": lambda: state.edit(lambda scenario: apply(scenario, st.session_state[key])),
    }


def about(path: str, owner: type[Frozen] = Scenario) -> Setting:
    declared = owner.about(path)
    if declared is None:
        raise KeyError(path)
    return declared


def number_box(
    declared: Setting,
    value: float | None,
    key: str,
    write: Apply,
    optional: bool = False,
    placeholder: str = say("not set"),
) -> None:
    binding = bound(
        key,
        box_text(declared, value),
        lambda scenario, text: write(scenario, box_value(declared, text, optional)),
    )
    ui.text_input(
        box_label(declared), help=declared.help, placeholder=placeholder if optional else "", **binding
    )


def _in_force(path: str, value: Any) -> Any:
    """The value to show: for a setting whose default depends on others, the one that is being used."""
    inputs = state.inputs()
    following = {
        "variation.correlation": inputs.cycle.correlation,
        "risk.drawn_die_off": inputs.risk.drawn_die_off,
        "habitat.water": inputs.habitat.water,
        "realism.demographic": inputs.founders[1] if inputs.founders else inputs.demographic,
    }
    return following.get(path, value)


def setting(
    path: str, place: str = "", apply: Apply | None = None, box: bool = False, **options: Any
) -> None:
    """The control that suits a setting. `place` tells apart two controls for one setting."""
    section, _, name = path.rpartition(".")
    owner = state.scenario().get(section) if section else state.scenario()
    key = f"{place}{path}"
    declared, value = about(name, type(owner)), _in_force(path, owner.get(name))
    write = apply or (lambda scenario, new: scenario.set(path, new))
    if declared.choices:
        is_optional = type(owner).model_fields[name].default is None
        choices: dict[str, str] = {
            **({"": options.pop("unset", say("Not known"))} if is_optional else {}),
            **declared.choices,
        }
        ui.selectbox(
            declared.label,
            list(choices),
            format_func=choices.__getitem__,
            help=declared.help,
            **bound(
                key, value or "", lambda scenario, new: write(scenario, new or None), among=list(choices)
            ),
            **options,
        )
    elif isinstance(value, bool):
        ui.toggle(declared.label, help=declared.help, **bound(key, value, write), **options)
    elif declared.slider and not box:
        slider(path, value, key, write, **options)
    else:
        optional = NoneType in get_args(type(owner).model_fields[name].annotation)
        number_box(declared, value, key, write, optional, **options)
    if path in state.assessment().overridden:
        ui.caption(say("Not used, because {reason}.", reason=state.assessment().unused[path]))


def _per_cent() -> str:
    return shown(percent(0))[1:].replace("%", "%%")


def slider(path: str, value: float, key: str, write: Apply, **options: Any) -> None:
    """Over the setting's usual range, stretched where a file or flag has put the value outside it."""
    declared = about(path)
    scale = 100 if declared.percent else 1
    low, high, step = (float(f"{end * scale:.10g}") for end in declared.slider or (0, 1, 0.01))
    present = float(f"{value * scale:.10g}")
    low = min(low, math.floor(present / step) * step)
    high = max(high, math.ceil(present / step) * step)
    unit = _per_cent() if declared.percent else f" {shown(declared.unit)}".rstrip()
    binding = bound(key, present, lambda scenario, new: write(scenario, round(new / scale, 10)), (low, high))
    form = f"%.{2 if step < 1 else 0}f{unit}" if step < 1 or present.is_integer() else f"%g{unit}"
    if step < 1 and not unit and current().decimal_mark != ".":
        form = "localized"  # as the browser writes numbers, since a format can only have a point
    ui.slider(declared.label, low, high, step=step, format=form, help=declared.help, **binding, **options)


def choice(name: str, help_text: str, options: Mapping[Any, str], key: str, value: Any, apply: Apply) -> None:
    """A list of names from the model, such as its classes."""
    options = options if value in options else {value: say("({text})", text=str(value)), **options}
    ui.selectbox(
        name,
        list(options),
        format_func=options.__getitem__,
        help=help_text,
        **bound(key, value, apply, among=list(options)),
    )


def change(name: str, path: str = "changes", place: str = "", title: str = "", reach: int = 50) -> None:
    """A slider for the proportional change to a rate or group, or to its SD."""
    scenario = state.scenario()
    factor = math.prod(1 + made.by for made in scenario.get(path) if made.rates == name)
    present, cycle = round(100 * (factor - 1)), state.inputs().cycle
    top = reach
    if path == "changes":  # it stops where survival would pass 1
        uncalibrated = set(cycle.members(name)) - set(cycle.first_year if state.inputs().growth.rate else ())
        top = math.floor(min(reach, 100 * (cycle.headroom(uncalibrated) - 1)) + 1e-9)
    ends = min(-reach, present), max(top, present)
    binding = bound(
        f"{place}{path}:{name}",
        present,
        lambda scenario, new: scenario.with_change(name, new / 100, path),
        ends,
    )
    limit = (
        say("It can rise no further, because a survival in it is already at or near 1.") if top < 5 else None
    )
    ui.slider(title or cycle.label(name), *ends, step=1, format=f"%+d{_per_cent()}", help=limit, **binding)


def baseline_growth(place: str = "") -> None:
    scenario = state.scenario()
    stated = state.inputs().growth.rate
    as_given = scenario.growth.calibration == "none"

    def write(scenario: Scenario, rate: float) -> Scenario:
        return scenario.with_growth(rate, scenario.growth.observed, say("Set by hand."))

    slider(
        "growth.rate",
        stated or max(state.inputs().cycle.growth, 0.01),
        f"{place}growth.rate",
        write,
        disabled=as_given,
    )
    if scenario.growth.observed and not as_given:
        source = say("As a trend, it includes catastrophes.")
    elif as_given:
        source = say('Not used: calibration is "None".')
    else:
        source = say("The model's own λ.") if stated is None else scenario.growth.source
    if len(source) > 40 and ": " in source:
        ui.caption(Verbatim(shown(source).partition(":")[0].strip() + "."), help=source)
    elif source:
        ui.caption(source)


def _catastrophe_slider(name: Literal["catastrophe", "die_off"], place: str) -> None:
    """An observed trend keeps the catastrophes that it had, or more of them could lower the risk."""
    path = f"risk.{name}"

    def write(scenario: Scenario, value: float) -> Scenario:
        if name == "die_off" and scenario.risk.drawn_die_off:
            scenario = scenario.set("risk.drawn_die_off", False)
        return scenario.with_future(name, value)

    slider(path, state.scenario().get(path), f"{place}{path}", write)


def catastrophe_chance(place: str = "") -> None:
    _catastrophe_slider("catastrophe", place)
    assessment = state.assessment()
    inputs = assessment.inputs
    if inputs.generation is None:  # nothing breeds, which the model check reports
        return
    yearly = percent(assessment.catastrophes.yearly_chance)
    if inputs.growth.observed and inputs.past_risk.catastrophe != inputs.risk.catastrophe:
        past = percent(inputs.past_risk.catastrophe)
        ui.caption(
            say("{chance} a year from now on; the trend had {past} a generation.", chance=yearly, past=past)
        )
    else:
        ui.caption(
            say(
                "{chance} a year, at {years} years a generation.",
                chance=yearly,
                years=decimals(inputs.generation, 1),
            )
        )


def severity(place: str = "") -> None:
    risk = state.inputs().risk
    if risk.drawn_die_off:
        ui.caption(say("Each catastrophe kills 50% to 100%, drawn at random."))
        return
    _catastrophe_slider("die_off", place)
    if not risk.catastrophe:
        ui.caption(say("No effect while the chance is 0%."))


def rebounds() -> None:
    """It shows the answer in force, which for stocked animals or a bare capacity is yes."""
    declared, answers = about("growth.rebounds"), state.inputs().density.answers
    choices = dict(declared.choices or {})
    present = "unknown" if len(answers) > 1 else "yes" if answers[0] else "no"
    binding = bound(
        "growth.rebounds",
        present,
        lambda scenario, new: scenario.set("growth.rebounds", new),
        among=list(choices),
    )
    ui.radio(
        declared.label,
        list(choices),
        format_func=choices.__getitem__,
        help=declared.help,
        horizontal=True,
        **binding,
    )


def starting_adults(place: str = "") -> None:
    """A typed box, which takes a range too."""
    scenario, declared = state.scenario(), about("recovery.start")
    placeholder = say("by class") if scenario.recovery.start_by_class else say("not known")
    if scenario.populations:
        placeholder = exact(sum(population.adults for population in scenario.populations))
    binding = bound(
        f"{place}recovery.start",
        range_text(declared, figure_of(scenario, "recovery.start")),
        lambda scenario, text: with_figure(scenario, "recovery.start", box_range(declared, text)),
    )
    ui.text_input(
        declared.label,
        help=declared.help,
        placeholder=placeholder,
        disabled=bool(scenario.populations),
        **binding,
    )


def trend() -> None:
    """A typed box for the observed trend. Emptied, it gives the growth rate that the species came with."""
    scenario = state.scenario()
    is_own = not (scenario.populations and all(population.trend for population in scenario.populations))
    is_assumed = "growth.rate" in scenario.assumed
    is_given = scenario.growth.observed and is_own and not is_assumed

    def write(scenario: Scenario, text: str) -> Scenario:
        if ends := trend_range(text):
            return with_trend(scenario, ends)
        scenario, baseline = without_range(scenario, "growth.rate"), state.baseline()
        if baseline.growth.observed:
            return scenario.with_growth(1.0, observed=True, source=say("Assumed stable."), assumed=True)
        return scenario.with_growth(
            baseline.growth.rate, source=baseline.growth.source, assumed="growth.rate" in baseline.assumed
        )

    binding = bound("trend", trend_box_text(figure_of(scenario, "growth.rate") if is_given else None), write)
    placeholder = say("not known") if is_assumed else say("from the model")
    if not is_own:
        placeholder = say("each its own")
    ui.text_input(
        say("Trend, % a year"), help=TREND.help, placeholder=placeholder, disabled=not is_own, **binding
    )


def precision(place: str = "") -> None:
    runs = state.scenario().simulation.replicates
    declared = about("simulation.replicates")
    binding = bound(
        f"{place}replicates", runs, lambda scenario, new: scenario.set("simulation.replicates", new), runs
    )
    ui.select_slider(declared.label, sorted({*_RUNS, runs}), format_func=exact, help=declared.help, **binding)


def row(*paths: str, width: int = 0) -> None:
    """Several settings side by side."""
    for column, path in zip(
        st.columns(max(width, len(paths)), vertical_alignment="bottom"), paths, strict=False
    ):
        with column:
            setting(path, box=True)


def animal_names() -> dict[str, str]:
    cycle = state.inputs().cycle
    return {name: name for name in (*cycle.life_stages(), *cycle.classes)}


def rate_names() -> dict[str, str]:
    """Groups, then single rates: what a change is stored under → what it is called."""
    cycle = state.inputs().cycle
    groups = {name: name for name in cycle.reported_groups()}
    # A list tells its options apart by what it shows, so no label may stand twice.
    return groups | {rate.key: rate.label for rate in cycle.rates if rate.label not in groups}
