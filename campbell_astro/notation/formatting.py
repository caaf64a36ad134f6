"""Writing angles and durations."""

from collections.abc import Callable

import astropy.units as u
import numpy as np

from ..errors import RangeError, UnitError, choose

# For each style: the marks of arc, the marks of time, and what parts the fields.
_STYLES = {
    "unicode": (("°", "′", "″"), ("ʰ", "ᵐ", "ˢ"), ""),
    "ascii": (("°", "'", "''"), ("h", "m", "s"), " "),
    "letters": (("d", "m", "s"), ("h", "m", "s"), " "),
    "plain": (("", "", ""), ("", "", ""), " "),
    "colon": (("", "", ""), ("", "", ""), ":"),
}


def write_sexagesimal(
    value: float,
    *,
    in_time: bool,
    style: str = "unicode",
    fields: int = 3,
    precision: int = 1,
    sign: bool = False,
    hemispheres: str | None = None,
    trim: bool = False,
    pad: bool = False,
) -> str:
    """Write one value, given in degrees or hours."""
    if not np.isfinite(value):
        return "--"
    arc_marks, time_marks, separator = _STYLES[style]
    marks = time_marks if in_time else arc_marks
    # Round once, so that 59.96 carries into the minutes.
    ticks = round(abs(value) * 60 ** (fields - 1) * 10**precision)
    whole, decimals = divmod(ticks, 10**precision)
    numbers: list[int] = []
    for _ in range(fields - 1):
        whole, remainder = divmod(whole, 60)
        numbers.insert(0, remainder)
    numbers.insert(0, whole)

    first = 0
    # Without its first field, a value must still tell arc from time.
    if trim and arc_marks[1] != time_marks[1]:
        first = next((i for i, n in enumerate(numbers) if n), fields - 1)
    text = separator.join(
        f"{numbers[i]:0{2 if pad and i > first else 1}d}{marks[i]}"
        for i in range(first, fields)
    )
    if precision:
        text += f".{decimals:0{precision}d}"
    negative = value < 0 and ticks > 0
    if hemispheres:
        return f"{text} {hemispheres[1 if negative else 0]}"
    minus = "−" if style == "unicode" else "-"
    return (minus if negative else "+" if sign else "") + text


def _write_each(
    quantity: u.Quantity, unit: u.UnitBase, write: Callable[[float], str]
) -> str | np.ndarray:
    if not (isinstance(quantity, u.Quantity) and quantity.unit.is_equivalent(unit)):
        raise UnitError(f"Expected a Quantity convertible to {unit}, not {quantity!r}.")
    values = quantity.to_value(unit)
    values = np.asarray(values.filled(np.nan) if hasattr(values, "filled") else values)
    texts = [write(float(value)) for value in values.flat]
    return np.array(texts, dtype=str).reshape(values.shape) if values.ndim else texts[0]


def _check_layout(fields: int, precision: int) -> None:
    if fields not in (1, 2, 3) or not 0 <= precision <= 12:
        raise RangeError(
            f"fields must be 1, 2 or 3 and precision 0 to 12, not {fields} "
            f"and {precision}."
        )


def format_angle(
    angle: u.Quantity,
    *,
    unit: u.UnitBase | None = None,
    style: str = "unicode",
    fields: int = 3,
    precision: int = 1,
    sign: bool = False,
    hemispheres: str | None = None,
    trim: bool = False,
    pad: bool = False,
) -> str | np.ndarray:
    """Write an angle in a form that `parse_angle` reads.

    Parameters
    ----------
    angle : `~astropy.units.Quantity`
        One angle or an array. A masked element is written ``--``.
    unit : `~astropy.units.Unit`, optional
        ``u.deg`` or ``u.hourangle``. By default hours for an angle held in hours,
        and degrees for any other.
    style : {"unicode", "ascii", "letters", "plain", "colon"}, optional
        ``42°16′48″.7``, ``42° 16' 48''.7``, ``42d 16m 48s.7``, ``42 16 48.7`` or
        ``42:16:48.7``.
    fields : {1, 2, 3}, optional
        Stop at the degrees, the minutes or the seconds.
    precision : int, optional
        Decimals of the last field.
    sign : bool, optional
        Write a plus sign too.
    hemispheres : {"NS", "EW"}, optional
        Write a letter in place of the sign.
    trim : bool, optional
        Leave out leading fields that are zero, in the first two styles.
    pad : bool, optional
        Write minutes and seconds with two figures.

    Returns
    -------
    str or `~numpy.ndarray` of str
        The text, in the shape of ``angle``.

    Examples
    --------
    >>> format_angle(42.2802 * u.deg)
    '42°16′48″.7'
    >>> format_angle(-12.575 * u.deg, fields=2, hemispheres="NS")
    '12°34′.5 S'
    >>> format_angle(9.20102 * u.hourangle, style="ascii", precision=2)
    '9h 12m 3s.67'
    """
    _check_layout(fields, precision)
    style = choose(style, list(_STYLES), "style")
    if hemispheres is not None:
        hemispheres = choose(hemispheres, ("NS", "EW"), "hemispheres")
    if unit is None:
        unit = u.hourangle if getattr(angle, "unit", None) == u.hourangle else u.deg
    if unit not in (u.deg, u.hourangle):
        raise UnitError(f"unit cannot be '{unit}'; use u.deg or u.hourangle.")
    return _write_each(
        angle,
        unit,
        lambda value: write_sexagesimal(
            value,
            in_time=unit == u.hourangle,
            style=style,
            fields=fields,
            precision=precision,
            sign=sign,
            hemispheres=hemispheres,
            trim=trim,
            pad=pad,
        ),
    )


def format_duration(
    duration: u.Quantity,
    *,
    style: str = "unicode",
    precision: int = 1,
    sign: bool = False,
) -> str | np.ndarray:
    """Write an interval of time in a form that `parse_duration` reads.

    Parameters
    ----------
    duration : `~astropy.units.Quantity`
        One interval or an array.
    style, precision, sign : optional
        As in `format_angle`.

    Returns
    -------
    str or `~numpy.ndarray` of str
        The text, in the shape of ``duration``.

    Examples
    --------
    >>> format_duration(1088.6 * u.s, sign=True)
    '+18ᵐ8ˢ.6'
    """
    _check_layout(3, precision)
    style = choose(style, list(_STYLES), "style")
    return _write_each(
        duration,
        u.hour,
        lambda value: write_sexagesimal(
            value, in_time=True, style=style, precision=precision, sign=sign, trim=True
        ),
    )
