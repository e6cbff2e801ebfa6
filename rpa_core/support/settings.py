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

_REQUIREMENTS = {
    "too_long": "can have at most {max_length:,} entries.",
    "too_short": "needs at least {min_length} entries.",
    "string_too_long": "can have at most {max_length:,} characters.",
    "string_too_short": "cannot be empty.",
    "string_unicode": "holds characters that cannot be read. Type it again.",
    "greater_than": "must be over {gt:,.10g}, not {given}.",
    "greater_than_equal": "must be at least {ge:,.10g}, not {given}.",
    "less_than": "must be under {lt:,.10g}, not {given}.",
    "less_than_equal": "must be at most {le:,.10g}, not {given}.",
    "literal_error": "must be {expected}, not {given}.",
    "union_tag_not_found": "needs a kind: age, stage or matrix.",
}
_KINDS_OF_VALUE = {
    "float": "a number",
    "finite": "a finite number",
    "int": "a whole number",
    "bool": "true or false",
    "string": "text",
    "tuple": "a list",
}
_LATIN_1 = {0xDC00 + byte: byte for byte in range(0x80, 0x100)}


def _printable(text: str) -> str:
    """Word and Excel files cannot hold control characters, so they become spaces."""
    return "".join(c if c >= " " and c not in "\x7f\ufffe\uffff" else " " for c in text)


def legible(text: str) -> str:
    """Python passes on the bytes of a Latin-1 file name as stand-ins. They become its letters."""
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
    """In every list, however deep. Only one error is shown, and a million would take gigabytes."""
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
            raise InputError("A number is too large to use. Look for one with hundreds of digits.") from None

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
        return InputError(f"{path} is not a setting. Check its spelling, or remove it.")
    if error["type"] == "value_error":
        cause = str(context["error"])
        message = f"{name}: {cause}" if name else cause[:1].upper() + cause[1:]
        return InputError(message, path or getattr(context["error"], "setting", ""))
    return InputError(f"{name or 'The value'} {_requirement(about, error)}", path)


def _place_in_words(location: tuple[int | str, ...]) -> str:
    """Such as "Row 3, survival" for `model.classes.3.survival`."""
    rows = [place for place, part in enumerate(location) if isinstance(part, int)]
    if len(rows) == 3 and "matrices" in location:
        return "Matrix {}, row {}, column {}".format(*(int(location[place]) + 1 for place in rows))
    parts = location[rows[0] :] if rows else location[-1:]
    words = ", ".join(
        f"row {part + 1}" if isinstance(part, int) else part[:60].replace("_", " ") for part in parts
    )
    return words[:1].upper() + words[1:]


def _requirement(about: Setting | None, error: ErrorDetails) -> str:
    kind = error["type"]
    context = error.get("ctx", {})
    given = _given(error["input"])
    if kind == "missing":
        return "is missing. Add it."
    if about and about.low is not None and about.high is not None and "than" in kind:
        hint = " Give it as a fraction: 0.15 for 15%." if about.percent else ""
        return f"must be between {about.low:,.10g} and {about.high:,.10g}, not {given}.{hint}"
    if kind == "union_tag_invalid":
        return f"must be of the kind {context['expected_tags']}, not {_given(context['tag'])}."
    if kind in _REQUIREMENTS:
        return _REQUIREMENTS[kind].format(given=given, **context)
    expected = _KINDS_OF_VALUE.get(kind.partition("_")[0], "a table of settings")
    return f"must be {expected}, not {given}."


def _given(value: object) -> str:
    if isinstance(value, dict | list | tuple):
        return "a table" if isinstance(value, dict) else "a list"
    if isinstance(value, int) and abs(value) > 10**30:
        return "a number that large"
    if value is None:
        return "empty"
    return ascii(value)[:40] if _is_broken(value) else repr(value)[:40]


def _is_broken(value: object) -> bool:
    return isinstance(value, str) and not value[:40].isprintable()
