"""Hands every kind of time to the command as an ISO 8601 date, and turns the results' dates back."""

from __future__ import annotations

import datetime
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

_EPOCH = datetime.datetime(1970, 1, 1)


def holds_times(values: pd.Index[Any]) -> bool:
    """Whether they are dates, periods or durations of any library."""
    return isinstance(_first(values), (datetime.date, datetime.timedelta, pd.Period)) or _is_cftime(_first(values))


def as_text(values: pd.Index[Any], step_is_in_months: bool) -> tuple[pd.Index[Any], dict[Any, Any]]:
    """The times as text, and for each date that only stands in for a time, that time.

    A duration stands as so long after 1970. So does a date of a model's calendar, whose days between two dates differ
    from ours; but if the model steps by months, it keeps its month.
    """
    first = _first(values)
    if isinstance(first, datetime.timedelta) or _is_cftime(first):
        dates = [None if pd.isna(time) else _stand_in(time, step_is_in_months) for time in values]
        originals = {date: time for date, time in zip(dates, values) if date is not None}
        return pd.Index([date and f"{date.isoformat()}Z" for date in dates], dtype=object), originals
    times = [time.start_time if isinstance(time, pd.Period) else time for time in values]
    return pd.Index([None if pd.isna(time) else _iso(time) for time in times], dtype=object), {}


def with_dates(table: pd.DataFrame, originals: Mapping[Any, Any]) -> pd.DataFrame:
    """Gives the column time of an analysis the type datetime64, if it holds dates."""
    codes, texts = pd.factorize(table["time_text"])
    if texts.empty or table["time_number"].notna().any() or not texts.str.match(r"\d{4}-\d\d-\d\dT").all():
        return table
    times: pd.Index[Any] = pd.Index(np.array(texts, dtype="datetime64[us]"))
    if originals:
        given = [originals[date] for date in times.to_numpy("datetime64[us]").tolist()]
        times = _plain_index(given)
        table = table.assign(time_text=pd.Series([_iso(time) for time in given]).reindex(codes).to_numpy())
    return table.assign(time=pd.Series(times).reindex(codes).to_numpy())


def _first(values: pd.Index[Any]) -> Any:
    return next((value for value in values if not pd.isna(value)), None)


def _is_cftime(value: object) -> bool:
    return hasattr(value, "calendar") and hasattr(value, "has_year_zero")


def _iso(time: Any) -> str:
    return str(time.isoformat()) if hasattr(time, "year") else str(time)


def _stand_in(time: Any, step_is_in_months: bool) -> datetime.datetime:
    if isinstance(time, datetime.timedelta):
        return _EPOCH + datetime.timedelta(time.days, time.seconds, time.microseconds)
    first_of_month = time.replace(day=1, hour=0, minute=0, second=0, microsecond=0)
    origin = first_of_month if step_is_in_months else first_of_month.replace(year=1970, month=1)
    elapsed: datetime.timedelta = time - origin
    if not step_is_in_months:
        return _EPOCH + elapsed
    start = datetime.datetime(time.year, time.month, 1)
    length = (start + datetime.timedelta(31)).replace(day=1) - start
    return start + elapsed * (length.days / int(time.daysinmonth))


def _plain_index(times: list[Any]) -> pd.Index[Any]:
    """Dates of a model's calendar stay cftime only if one of them, such as 30 February, is none of ours."""
    if not _is_cftime(times[0]):
        return pd.TimedeltaIndex(times)
    try:
        return pd.Index(np.array([time.isoformat() for time in times], dtype="datetime64[us]"))
    except ValueError:
        return pd.Index(times, dtype=object)
