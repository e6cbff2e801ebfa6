"""Numbers in text boxes. Streamlit's own number box drops a decimal comma, and so reads 12,5 as 125."""

from rpa_app.results.formats import exact
from rpa_core.support.errors import InputError
from rpa_core.support.settings import Setting
from rpa_tables import parse_number


def cell_text(value: float | str | None) -> str:
    """Every digit, so that reading it back changes nothing."""
    if value is None or isinstance(value, str):
        return value or ""
    return f"{value:.12g}"


def box_label(setting: Setting) -> str:
    unit = "%" if setting.percent else setting.unit
    return f"{setting.label} ({unit})" if unit else setting.label


def box_text(setting: Setting, value: float | None) -> str:
    return cell_text(value * 100 if value and setting.percent else value)


def box_value(setting: Setting, text: str, optional: bool = False) -> float | None:
    """What was typed, as it is stored. Errors speak in the box's own unit."""
    scale, name = 100 if setting.percent else 1, box_label(setting)
    try:
        number = parse_number(text.strip().removesuffix("%") if setting.percent else text)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    if number is None and not optional:
        raise InputError(f"{name} needs a number.")
    if number is not None and setting.low is not None and setting.high is not None:
        low, high = setting.low * scale, setting.high * scale
        if not low <= number <= high:
            raise InputError(f"{name} must be between {exact(low)} and {exact(high)}, not {exact(number)}.")
    return None if number is None else number / scale
