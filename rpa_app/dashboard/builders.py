"""Making a model from life history, from aged fish, or from ranges of maturity and longevity."""

import streamlit as st

from rpa_app.dashboard import controls, display, state, ui, uploads
from rpa_app.dashboard.typed import box_label, box_text, box_value
from rpa_app.findings import fits
from rpa_app.findings.formats import decimals
from rpa_app.findings.inputs import model_tables
from rpa_app.findings.model import growth_from_size
from rpa_app.render.languages import shown
from rpa_core.estimation.aged_fish import CatchCurve, GrowthFit, fit_catch_curve, fit_growth, with_fits
from rpa_core.estimation.life_history import LifeHistory, age_model
from rpa_core.estimation.stage_ranges import stage_ranges
from rpa_core.inputs.allometry import growth_estimates
from rpa_core.inputs.resolve import resolve
from rpa_core.model.build import life_cycle
from rpa_core.model.forms import AgeModel
from rpa_core.scenario.scenario import Scenario
from rpa_core.support.arrays import Floats
from rpa_core.support.errors import NotAvailable
from rpa_core.support.limits import MAX_FILE_BYTES
from rpa_core.support.messages import joined, numeral, say, say_name
from rpa_tables import read_aged_fish
from rpa_tables.reader_options import Ambiguous, ReadOptions

_KEPT = ("method", "growth", "counts", "populations", "species", "risk", "simulation")


def _fill(history: LifeHistory) -> None:
    for name, value in history:
        rounded = None if value is None else float(f"{value:.5g}")
        st.session_state[f"history-{name}"] = box_text(controls.about(name, LifeHistory), rounded)


def _typed() -> LifeHistory:
    return LifeHistory.checked(
        {
            name: box_value(
                controls.about(name, LifeHistory), st.session_state[f"history-{name}"], field.default is None
            )
            for name, field in LifeHistory.model_fields.items()
        }
    )


def _use_fits(growth: GrowthFit, catch: CatchCurve) -> None:
    state.attempt(lambda _: _fill(with_fits(_typed(), growth, catch)))


def _read_fish(name: str, data: bytes) -> tuple[Floats, Floats] | None:
    """Ages and lengths, once any questions about the file are answered."""
    answers: dict[str, str] = {}
    while True:
        reading = _fish_or_question(name, data, ReadOptions.checked(answers))
        if not isinstance(reading, Ambiguous):
            return reading
        answer = ui.selectbox(
            reading.question,
            list(reading.choices),
            None,
            reading.choices.__getitem__,
            key=f"fish-{reading.option}",
        )
        if answer is None or reading.option in answers:
            return None
        answers[reading.option] = answer


def _fish_or_question(name: str, data: bytes, options: ReadOptions) -> tuple[Floats, Floats] | Ambiguous:
    """Read once, not at every redraw."""
    if st.session_state.get("fish-file") != hash(data):
        st.session_state["fish-file"] = hash(data)
        st.session_state["fish-readings"] = {}
    readings: dict[ReadOptions, tuple[Floats, Floats] | Ambiguous] = st.session_state["fish-readings"]
    if options not in readings:
        try:
            readings[options] = read_aged_fish(name, data, options)
        except Ambiguous as question:
            readings[options] = question
    return readings[options]


def _aged_fish() -> None:
    file = ui.file_uploader(
        say("A table with the age and length of each fish"), max_upload_size=MAX_FILE_BYTES // 2**20
    )
    uploads.templates(of_aged_fish=True)
    left, right = st.columns(2, vertical_alignment="bottom")
    with left:
        through = ui.toggle(
            say("Force the curve through the hatch length below"),
            True,
            help=say("Fish in a sample are too old to fix the curve's start."),
        )
    with right:
        first_age = ui.selectbox(
            say("First age fully caught"),
            range(100),
            None,
            placeholder=say("the most common age"),
            help=say("Younger fish escape the gear."),
        )
    if file is None:
        return
    with display.working():
        hatch = _typed().hatch_length_mm if through else None
        if (fish := _read_fish(file.name, file.getvalue())) is None:
            return
        ages, lengths = fish
        fitted_to = hash(ages.tobytes() + lengths.tobytes()), hatch
        if st.session_state.get("fish", (None,))[0] != fitted_to:  # too slow to fit at every redraw
            st.session_state["fish"] = fitted_to, fit_growth(ages, lengths, hatch_length_mm=hatch)
        growth = st.session_state["fish"][1]
        left, right = st.columns(2)
        with left:
            display.blocks(fits.growth_curve(ages, lengths, growth))
        catch = fit_catch_curve(ages, growth, first_age=first_age)
        with right:
            display.blocks(fits.catch_curve(catch))
        ui.button(
            say("Put these fits in the form"),
            key="use-fits",
            type="primary",
            on_click=_use_fits,
            args=(growth, catch),
        )


def from_life_history(with_fish: bool = False) -> None:
    if "history-maximum_age" not in st.session_state:
        _fill(state.scenario().life_history or LifeHistory())
    if with_fish:
        _aged_fish()
    ui.caption(
        say(
            "Survival follows from length (Lorenzen 2000), and eggs from length and maturity. The "
            "figures start as Black Redhorse's: replace each with yours."
        )
    )
    name = ui.text_input(
        say("Species name"), shown(say_name("My species")), 120, key="history-name", persist_state="session"
    )
    names = list(LifeHistory.model_fields)
    for first in range(0, len(names), 4):
        for column, field in zip(
            st.columns(4, vertical_alignment="bottom"), names[first : first + 4], strict=False
        ):
            about = controls.about(field, LifeHistory)
            with column:
                ui.text_input(
                    box_label(about), key=f"history-{field}", help=about.help, persist_state="session"
                )
    with display.working():
        history = _typed()
        model = age_model(history)
        own_growth = life_cycle(model).growth
        measured = history.first_year_survival is not None
        display.sentence(say("These figures give λ = {growth}.", growth=decimals(own_growth, 3)))
        if not measured:
            ui.caption(
                say(
                    "First-year survival from length is nearly always too high, so the model starts "
                    "calibrated to λ = 1. Give its trend in the sidebar."
                )
            )
        growth = {} if measured else {"rate": 1.0, "observed": True, "source": say("Assumed stable.")}
        new = Scenario.checked(
            {
                "name": name.strip() or say_name("My species"),
                "life_history": history,
                "model": model,
                "growth": growth,
            }
        )
        uploads.use_button(say("Use this model"), "use-history", new)
        display.blocks(model_tables(say("The life table that follows"), model, 4))


def from_ranges() -> None:
    scenario = state.scenario()
    ui.caption(
        say(
            "Collapses an age table into stages for every likely age at maturity and longevity. The "
            "extremes give each rate's range."
        )
    )
    with display.working():
        if not isinstance(scenario.model, AgeModel):
            raise NotAvailable(
                say(
                    "This starts from an age table. Choose an age model, upload a life table, or build one "
                    "from life history."
                )
            )
        oldest = len(scenario.model.classes) - 1
        mature = min(state.inputs().cycle.adults, default=1)
        usual = {
            say("Age at maturity"): (max(mature - 1, 1), mature, min(mature + 1, oldest)),
            say("Longevity"): (max(oldest - 2, mature), max(oldest - 1, min(mature + 1, oldest)), oldest),
        }
        ages = []
        for what, values in usual.items():
            ends = zip(st.columns(3), (say("low"), say("best"), say("high")), values, strict=True)
            chosen = []
            for column, end, value in ends:
                with column:
                    label = say("{what}: {end}", what=what, end=end)
                    chosen.append(ui.selectbox(label, range(1, oldest + 1), min(max(value, 1), oldest) - 1))
            low, best, high = chosen
            ages.append((low, best, high))
        stages = stage_ranges(scenario.model, *ages)
        display.blocks(fits.ranges(stages))
        # The ranges belong with the best model as it is, and move with it when that is calibrated.
        growth = min(max(life_cycle(stages.best).growth, 0.01), 100)
        maturity, longevity = (joined(map(numeral, ends), ", ") for ends in ages)
        new = Scenario.checked(
            {
                "name": shown(say("{name} (stages)", name=scenario.name[:100])),
                "citation": scenario.citation,
                "notes": [
                    say(
                        "Stages from an age table, for maturity at {maturity} and longevity of {longevity} "
                        "(low, best, high).",
                        maturity=maturity,
                        longevity=longevity,
                    )
                ],
                "model": stages.best,
                "uncertainty": {
                    "name": say_name("the ranges of maturity and longevity"),
                    "growth": growth,
                    "model": stages.ranges,
                },
                "assumed": [key for key in scenario.assumed if key == "growth.rate"],
                "recovery": {"start": scenario.recovery.start, "target": scenario.recovery.target},
                "habitat": scenario.habitat.replace(units=()),
                "variation": scenario.variation.replace(changes=(), swept=None),
                "realism": scenario.realism.replace(events=()),
                "chosen": scenario.chosen,
                **{name: getattr(scenario, name) for name in _KEPT},
            }
        )
        ui.button(
            say("Use this stage model"),
            key="use-ranges",
            type="primary",
            on_click=state.add_species,
            args=(new,),
        )


def _use_estimate(scenario: Scenario) -> Scenario:
    rate = growth_estimates(scenario.species, resolve(scenario).generation_years).balanced
    source = say("Derived: the geometric mean of the designation rate, 1 and λmax.")
    return scenario.with_growth(round(rate, 6), source=source, assumed=True)


def from_body_size() -> None:
    scenario = state.scenario()
    controls.row("species.max_growth", "species.weight_g", "species.weight_equation")
    controls.row("species.status", "species.decline_window", width=3)
    if scenario.species.max_growth and scenario.species.weight_g:
        ui.caption(say("The stated λmax is used. Clear it to estimate from weight."))
    with display.working():
        display.blocks(growth_from_size(state.assessment()))
        ui.button(say("Use it as a what-if growth rate"), on_click=state.edit, args=(_use_estimate,))
