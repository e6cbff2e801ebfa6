"""Frozen, validated inputs. A setting's bounds, unit and help are declared once, with `setting`."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Self, get_args

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    GetCoreSchemaHandler,
    StringConstraints,
    ValidationError,
)
from pydantic_core import CoreSchema, ErrorDetails

from rpa_core.support.errors import InputError
from rpa_core.support.messages import joined, numeral, say, upper_first

_KINDS_OF_VALUE = {
    "float": say("a number"),
    "finite": say("a finite number"),
    "int": say("a whole number"),
    "bool": say("true or false"),
    "string": say("text"),
    "tuple": say("a list"),
}
_LATIN_1 = {0xDC00 + byte: byte for byte in range(0x80, 0x100)}


def _printable(text: str) -> str:
    """Word and Excel files cannot hold control characters, so they become spaces."""
    return "".join(c if c >= " " and c not in "\x7f\ufffe\uffff" else " " for c in text)


def legible(text: str) -> str:
    """Turn the surrogates that Python makes of a Latin-1 file name back into its letters."""
    return text.translate(_LATIN_1)


_Legible = BeforeValidator(lambda value: legible(value) if isinstance(value, str) else value)
Name = Annotated[str, StringConstraints(min_length=1, max_length=120), _Legible, AfterValidator(_printable)]
Prose = Annotated[str, StringConstraints(max_length=2_000), _Legible, AfterValidator(_printable)]


@dataclass(frozen=True)
class Setting:
    """What a control, a flag or an error message needs to know about one input."""

    label: str
    help: str
    low: float | None = None
    high: float | None = None
    unit: str = ""
    percent: bool = False  # stored as a fraction, shown as a percentage
    slider: tuple[float, float, float] | None = None  # the usual range and step, within low..high
    choices: Mapping[str, str] | None = None  # stored value → label


def setting(default: Any, label: str, help: str, **details: Any) -> Any:
    """Declare a field together with its `Setting`. A default of `...` makes it required."""
    about = Setting(label, help, **details)
    field = Field(default, title=label, ge=about.low, le=about.high)
    field.metadata.append(about)
    return field


def _stop_at_first_error(schema: object) -> None:
    """Make every list stop at its first error: only one is shown, and a million would take gigabytes."""
    if isinstance(schema, dict):
        if schema.get("type") in ("tuple", "list"):
            schema["fail_fast"] = True
        schema = list(schema.values())
    if isinstance(schema, list):
        for part in schema:
            _stop_at_first_error(part)


class Frozen(BaseModel):
    """Immutable and hashable input. Building one from bad values raises `InputError`."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @classmethod
    def __get_pydantic_core_schema__(cls, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        schema = handler(source)
        _stop_at_first_error(handler.resolve_ref_schema(schema))
        return schema

    @classmethod
    def checked(cls, values: Mapping[str, Any]) -> Self:
        """Build from plain values, with errors that name the setting."""
        try:
            return cls.model_validate(values)
        except ValidationError as error:
            raise _explained(cls, error.errors()[0]) from None
        except OverflowError:
            raise InputError(
                say("A number is too large to use. Look for one with hundreds of digits.")
            ) from None

    def replace(self, **changes: Any) -> Self:
        """A validated copy with some fields changed."""
        return self.checked({**dict(self), **changes})

    @classmethod
    def about(cls, path: str) -> Setting | None:
        """The declaration of a dotted setting such as `risk.threshold`."""
        name, _, rest = path.partition(".")
        field = cls.model_fields.get(name)
        if field is None:
            return None
        if not rest:
            return next((item for item in field.metadata if isinstance(item, Setting)), None)
        inner, *_ = get_args(field.annotation) or [field.annotation]  # a section may be optional
        return inner.about(rest) if isinstance(inner, type) and issubclass(inner, Frozen) else None

    def get(self, path: str) -> Any:
        """The value of a dotted setting."""
        name, _, rest = path.partition(".")
        return getattr(self, name).get(rest) if rest else getattr(self, name)

    def set(self, path: str, value: Any) -> Self:
        """A validated copy with one dotted setting changed."""
        return self.checked(self._with(path, value))

    def _with(self, path: str, value: Any) -> dict[str, Any]:
        # Checked as a whole, so that an error gives the setting's full name.
        name, _, rest = path.partition(".")
        return {**dict(self), name: getattr(self, name)._with(rest, value) if rest else value}


def _explained(owner: type[Frozen], error: ErrorDetails) -> InputError:
    """The validator's finding in our own words."""
    path = ".".join(str(part + 1) if isinstance(part, int) else part[:60] for part in error["loc"])
    about, context = owner.about(path), error.get("ctx", {})
    name = about.label if about else _place_in_words(error["loc"])
    if error["type"] == "extra_forbidden":
        return InputError(say("{key} is not a setting. Check its spelling, or remove it.", key=path))
    if error["type"] == "value_error":
        cause = context["error"].args[0]
        message = say("{name}: {cause}", name=name, cause=cause) if name else upper_first(cause)
        return InputError(message, path or getattr(context["error"], "setting", ""))
    return InputError(_requirement(name or say("The value"), about, error), path)


def _place_in_words(location: tuple[int | str, ...]) -> str:
    """Such as "Row 3, survival" for `model.classes.3.survival`."""
    rows = [place for place, part in enumerate(location) if isinstance(part, int)]
    if len(rows) == 3 and "matrices" in location:
        matrix, row, column = (int(location[place]) + 1 for place in rows)
        return say("Matrix {matrix}, row {row}, column {column}", matrix=matrix, row=row, column=column)
    parts = location[rows[0] :] if rows else location[-1:]
    words = (
        say("row {row}", row=part + 1) if isinstance(part, int) else part[:60].replace("_", " ")
        for part in parts
    )
    return upper_first(joined(words, ", "))


def _requirement(name: str, about: Setting | None, error: ErrorDetails) -> str:
    kind, context, given = error["type"], error.get("ctx", {}), _given(error["input"])
    if about and about.low is not None and about.high is not None and "than" in kind:
        sentence = say(
            "{name} must be between {low} and {high}, not {given}.",
            name=name,
            low=numeral(about.low),
            high=numeral(about.high),
            given=given,
        )
        return joined([sentence, say("Give it as a fraction: 0.15 for 15%.") if about.percent else ""])
    if kind == "union_tag_invalid":
        given = _given(context["tag"])
    bounds = (context[key] for key in ("max_length", "min_length", "gt", "ge", "lt", "le") if key in context)
    expected = _KINDS_OF_VALUE.get(kind.partition("_")[0], say("a table of settings"))
    blanks = {
        "name": name,
        "given": given,
        "limit": numeral(next(bounds, 0)),
        "expected": context.get("expected") or context.get("expected_tags") or expected,
    }
    return {
        "missing": say("{name} is missing. Add it.", **blanks),
        "too_long": say("{name} can have at most {limit} entries.", **blanks),
        "too_short": say("{name} needs at least {limit} entries.", **blanks),
        "string_too_long": say("{name} can have at most {limit} characters.", **blanks),
        "string_too_short": say("{name} cannot be empty.", **blanks),
        "string_unicode": say("{name} holds characters that cannot be read. Type it again.", **blanks),
        "greater_than": say("{name} must be over {limit}, not {given}.", **blanks),
        "greater_than_equal": say("{name} must be at least {limit}, not {given}.", **blanks),
        "less_than": say("{name} must be under {limit}, not {given}.", **blanks),
        "less_than_equal": say("{name} must be at most {limit}, not {given}.", **blanks),
        "union_tag_not_found": say("{name} needs a kind: age, stage or matrix.", **blanks),
        "union_tag_invalid": say("{name} must be of the kind {expected}, not {given}.", **blanks),
    }.get(kind) or say("{name} must be {expected}, not {given}.", **blanks)


def _given(value: object) -> str:
    if isinstance(value, dict | list | tuple):
        return say("a table") if isinstance(value, dict) else say("a list")
    if isinstance(value, int) and abs(value) > 10**30:
        return say("a number that large")
    if value is None:
        return say("empty")
    return ascii(value)[:40] if _is_broken(value) else repr(value)[:40]


def _is_broken(value: object) -> bool:
    return isinstance(value, str) and not value[:40].isprintable()
