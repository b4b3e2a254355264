"""Coordinates as a chart's labels, hover text and table print them."""

import datetime as dt
from decimal import Decimal

from ptcoord import formatting
from ptcoord.charts._scales import size
from ptcoord.charts.spec import Bar, Coordinate, Number


def coordinate_text(value: Coordinate, error: Number | None = None) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, dt.date):
        return formatting.day(value)
    if size(error):
        return formatting.matched(float(value), size(error))
    if isinstance(value, Decimal):
        return formatting.entered(value)
    # A short number is exact. A long one was computed, and few of its digits mean anything.
    if float(f"{value:.12g}") == value:
        return formatting.plain(value)
    decimals = max(formatting.decimals_for(value, 4), 3)
    return formatting.plain(float(formatting.round_half_up(value, decimals)))


def error_text(error: Number | None) -> str:
    return formatting.significant(size(error)) if size(error) else ""


def bar_text(bar: Bar) -> str:
    return bar.text or ("" if bar.value is None else coordinate_text(bar.value))
