"""Frozen, validated inputs. A setting's bounds, unit and help are declared once, with `setting`."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, StringConstraints, ValidationError
from pydantic_core import ErrorDetails

from rpa_core.support.errors import InputError


def _printable(text: str) -> str:
    """Word and Excel files cannot hold control characters, so they become spaces."""
    return "".join(c if c >= " " and c not in "\x7f\ufffe\uffff" else " " for c in text)


Name = Annotated[str, StringConstraints(min_length=1, max_length=120), AfterValidator(_printable)]
Prose = Annotated[str, StringConstraints(max_length=2_000), AfterValidator(_printable)]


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


class Frozen(BaseModel):
    """Immutable and hashable input. Building one from bad values raises `InputError`."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @classmethod
    def checked(cls, values: Mapping[str, Any]) -> Self:
        """Build from plain values, with errors that name the setting."""
        try:
            return cls.model_validate(values)
        except ValidationError as error:
            raise InputError(_explain(cls, error.errors()[0])) from None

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
        inner = field.annotation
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


def _explain(owner: type[Frozen], error: ErrorDetails) -> str:
    place = ".".join(str(part + 1) if isinstance(part, int) else part[:60] for part in error["loc"])
    about = owner.about(place)
    name = f"{about.label} ({place})" if about else place
    given = repr(error["input"])[:40]
    if error["type"] == "value_error":
        message = error["msg"].removeprefix("Value error, ")
        return f"{name}: {message}" if name else message
    if error["type"] == "extra_forbidden":
        return f"{name} is not a setting. Check its spelling, or remove it."
    if error["type"] == "missing":
        return f"{name} is missing. Add it."
    if error["type"] in ("too_long", "too_short"):
        return f"{name}: {error['msg'].replace('Tuple', 'The list').replace(' after validation', '')}."
    if about and about.low is not None and about.high is not None and "than" in error["type"]:
        hint = " Give it as a fraction: 0.15 for 15%." if about.percent else ""
        return f"{name} must be between {about.low:,.10g} and {about.high:,.10g}, not {given}.{hint}"
    return f"{name}: {error['msg']}, not {given}."
