"""The reference of settings, from their declarations."""

from collections.abc import Iterator
from pathlib import Path

from rpa_core.scenario.methods import method_defaults
from rpa_core.scenario.scenario import Scenario
from rpa_core.support.settings import Frozen, Setting

PAGE = Path(__file__).resolve().parents[1] / "docs" / "settings.md"
_OPENING = """# Settings

These are the keys of a [scenario file](scenario-files.md), of `--set`, and of `Scenario.set`.
Shares are fractions.
Where two defaults are given, the first is the papers' and the second is the current method's.
`python3 run.py generate` writes this page from the declarations in `rpa_core/scenario/`.
"""


def _declared(owner: type[Frozen], prefix: str = "") -> Iterator[tuple[str, Setting, object]]:
    for name, field in owner.model_fields.items():
        if isinstance(field.default, Frozen):
            yield from _declared(type(field.default), f"{prefix}{name}.")
        elif about := owner.about(name):
            yield prefix + name, about, field.default


def _written(value: object) -> str:
    if value is None or isinstance(value, bool | str):
        return "empty" if value is None else f"`{str(value).lower()}`"
    return f"{value:,.10g}"


def _values(about: Setting) -> str:
    if about.choices:
        return ", ".join(map(_written, about.choices))
    if about.low is None or about.high is None:
        return "`true`, `false`"
    return f"{_written(about.low)} to {_written(about.high)} {about.unit}".strip()


def page() -> str:
    by_method = [method_defaults("papers"), method_defaults("current")]
    lines, section = [_OPENING], None
    for key, about, default in _declared(Scenario):
        if (heading := key.partition(".")[0]) != section:
            lines += [*([""] if section else []), f"## {heading}", ""]
            lines += ["| Key | Default | Values | Meaning |", "| --- | --- | --- | --- |"]
            section = heading
        defaults = "; ".join(dict.fromkeys(_written(method.get(key, default)) for method in by_method))
        lines.append(f"| `{key}` | {defaults} | {_values(about)} | **{about.label}** {about.help} |")
    return "\n".join(lines) + "\n"
