"""A sheet's times and zones."""

import numpy as np
import pandas as pd

from wearlab.arrays import Floats
from wearlab.errors import InputError
from wearlab.sheets.sheet import choice, refuse
from wearlab.text.clock import UNIX_FROM_S, Clock, zone_named
from wearlab.text.dates import DATE_ORDERS, parse_times
from wearlab.text.delimited import numbers

AS_DATE = "Write dates as 2024-03-05 09:00:00."
NUMBER = "[-+−]?[0-9.,'’ ]*(?:[eE][-+]?[0-9]+)?"


def zones(table: pd.DataFrame, default: str) -> pd.Series:
    names = table.timezone.replace("", default)
    spoilt = names.str.fullmatch(r"-?\d+(:\d\d:\d\d( [AP]M)?|[.,]\d+)")
    fix = "A spreadsheet takes +09:00 for a time: write UTC+09:00, or a name such as Asia/Seoul."
    refuse(spoilt, "the timezone is a number or a time of day", fix)
    for zone in set(names) - {""}:
        zone_named(zone)
    return names


def date_orders(table: pd.DataFrame) -> pd.Series:
    orders = choice(table.date_order, DATE_ORDERS).str.strip()
    refuse(orders.str.contains(" "), "it has two date orders", "Give dmy or mdy.")
    return orders


def unix_seconds(cells: pd.Series, zones: pd.Series, orders: pd.Series) -> Floats:
    """Small numbers as they are; Unix time in any unit, and dates with times, as Unix seconds."""
    cells = cells.str.normalize("NFKC")
    is_number = cells.str.fullmatch(NUMBER).to_numpy(bool)
    seconds = np.full(len(cells), np.nan)
    seconds[is_number] = numbers(cells[is_number].str.replace("[ '’]", "", regex=True))
    for per_second in (1e9, 1e6, 1e3):
        seconds[seconds > UNIX_FROM_S * per_second] /= per_second
    refuse(pd.Series(seconds > 5 * UNIX_FROM_S, cells.index), "a time is too large", AS_DATE)
    dates = cells[~is_number]
    refuse(
        ~dates.str.contains(r"\d:\d|\dT\d|[ap]m", case=False),
        "it is no number, and no date with a time",
        AS_DATE,
    )
    for order in orders.unique():
        places = np.flatnonzero(~is_number & orders.eq(order).to_numpy(bool))
        times = parse_times(cells.iloc[places], order=order)
        for place, (line, time) in zip(places, times.items(), strict=True):
            try:
                clock = Clock(zones.iloc[place])
                moment = time if time.tz else clock.to_utc(pd.Series([time])).iloc[0]
            except InputError as error:
                raise InputError(f"line {line}: {error.cause}", error.fix) from None
            seconds[place] = moment.timestamp()
    return seconds
