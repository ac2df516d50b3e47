"""Tell amounts from sums of amounts, which would count the same rain many times."""

import numpy as np

from ..._core.numerics.types import Floats, Indices
from .errors import RecordError

#: More values than this add nothing to the evidence.
_ENOUGH = 5000


def refuse_running_sums(
    values: Floats, ordinals: Indices, step: str, hint: str = ""
) -> None:
    """Refuse a counter or a moving sum. `hint` is any text that suggests one."""
    order = np.flatnonzero(~np.isnan(values))
    order = order[np.argsort(ordinals[order], kind="stable")][-_ENOUGH:]
    values, ordinals = values[order], ordinals[order]
    _refuse_counter(values, ordinals, step)
    if step != "annual" and _is_moving_sum(values, ordinals, step, bool(hint)):
        raise _overlap("day" if step == "daily" else "month", hint)


def refuse_running_readings(values: Floats, slots: Indices, interval: int) -> None:
    """Refuse readings, `interval` minutes apart, that are a counter or a moving sum.

    Loggers give the rain of the last hour or 24 hours. A shower leaves such a sum
    exactly that long after it entered, at any time of day.
    """
    seen = ~np.isnan(values)
    _refuse_counter(values[seen], slots[seen], "daily")
    change = np.where(np.diff(slots) == 1, np.diff(values), np.nan)[-20 * _ENOUGH :]
    moments = np.flatnonzero(np.nan_to_num(change))
    for lag in (60 // interval, 1440 // interval):
        any_time = lag > 3 and len(set(moments % lag)) > 3 and len(moments) > 30
        if any_time and _correlation(change, lag) < -0.35:
            raise _overlap("reading", "")


def _overlap(period: str, hint: str) -> RecordError:
    return RecordError(
        f"The amounts change too little from one {period} to the next"
        f"{f', and the file says {hint!r}' if hint else ''}. They are running "
        f"sums over several {period}s, which overlap and cannot be added up. Use "
        f"the record of single {period}s."
    )


def _refuse_counter(values: Floats, ordinals: Indices, step: str) -> None:
    """A wet period is often followed by a drier one, but a counter seldom falls."""
    after_rain = (values[:-1] > 0) & (np.diff(ordinals) == 1)
    before, after = values[:-1][after_rain], values[1:][after_rain]
    # A storage gauge's level wavers a little between rains.
    waver = 0.02 * np.ptp(np.percentile(before, [25, 75])) if len(before) else 0.0
    falls, rises = after < before - waver, (after - before)[after > before]
    # Equal rises are a made-up ramp, and no rain.
    if len(before) < 10 or len(np.unique(rises.round(6))) < 5:
        return
    seldom = falls.mean() <= (0.2 if step == "daily" and len(before) > 30 else 0.1)
    resets = 2 * (after[falls] < before[falls] / 2).sum() >= falls.sum()
    # Monthly amounts that were shared out over their days change only once a month.
    often = len(rises) > max(len(before) / 28, 1.5 * falls.sum())
    if seldom and ((resets and often) or len(rises) > 5 * falls.sum()):
        raise RecordError(
            "The amounts only rise, until any reset. They are a cumulative counter, "
            "such as the rain of the year to date, and not the rain of each period. "
            "Use the column of separate amounts, or take differences first."
        )


def _is_moving_sum(values: Floats, ordinals: Indices, step: str, hinted: bool) -> bool:
    """Look at the changes from one period to the next.

    A storm enters a sum over k periods and leaves it k periods later, so its changes
    have a correlation of -1/2 at lag k and none at lag 1. For rain itself, k is 1.
    """
    if len(values) < 12 or not np.ptp(values):
        return False
    x = np.full(np.ptp(ordinals) + 1, np.nan)
    x[ordinals - ordinals[0]] = values
    monthly = step == "monthly"
    even = monthly and values.std() < 0.3 * values.mean()
    if hinted and (even or _correlation(x, 1) > 0.4):
        return True
    if len(values) < (24 if monthly else 60):
        return False
    # A sum's neighbours cover all its periods, so it cannot exceed the two together.
    if np.mean(x[1:-1] > x[:-2] + x[2:] + 0.01 * values.mean()) > 0.02:
        return False
    if monthly:  # or the seasons would pass for persistence
        month = ordinals % 12
        usual = np.bincount(month, values)[month] / np.bincount(month)[month]
        x[ordinals - ordinals[0]] -= usual
    change = np.diff(x)
    memory, jerk = _correlation(x, 1), abs(_correlation(change, 1))
    first_month = int(ordinals[0]) if monthly else None
    if memory < 0.25 or not jerk < 0.45 or _is_stepped(x, first_month):
        return False
    echoes = {k: _correlation(change, k) for k in range(2, 25 if monthly else 93)}
    # Running means are rounded too coarsely to be split, so they need more evidence.
    echo = min([*echoes.values()][1:])
    level = even and memory > 0.7
    clear = level or echo < -max(0.35, 4 / np.sqrt(len(values)))
    smooth = memory >= 0.55 and jerk < 0.3 and clear
    return bool(smooth) or _has_window(values, ordinals, echoes)


def _is_stepped(x: Floats, first_month: int | None) -> bool:
    """Recognise amounts shared out over days, or scaled year by year."""
    size = np.nan_to_num(np.diff(x)) ** 2
    if first_month is not None:
        new_year = size[(11 - first_month) % 12 :: 12]
        if new_year.mean() > max(3 * size.mean(), np.nanvar(x) / 2):
            return True
    return bool(np.count_nonzero(size) < np.sum(~np.isnan(x)) / 6)


def _has_window(values: Floats, ordinals: Indices, echoes: dict[int, float]) -> bool:
    """Look for a length k at which the values are sums, and their changes echo."""
    run = max(np.split(values, np.flatnonzero(np.diff(ordinals) > 1) + 1), key=len)
    # A record that hardly varies splits for any k, which shows nothing.
    return any(
        2 * k <= len(run) and _splits(run[:240], k) and not _splits(run[:240], k + 1)
        for k, echo in echoes.items()
        if echo < -0.2
    )


def _splits(sums: Floats, k: int) -> bool:
    """Say whether some amounts, none negative, have these sums over `k` periods.

    Each change is an amount less the one k periods earlier. That sets a floor under
    each of the first k amounts, and in rain itself the floors far exceed their sum.
    """
    change = np.diff(sums)
    if len(sums) < 36 or np.count_nonzero(change < 0) < 8:
        return False
    drift = np.pad(change, (0, -len(change) % k)).reshape(-1, k).cumsum(axis=0)
    return bool(-drift.min(axis=0, initial=0).sum() <= sums[0] + 0.02 * sums.mean())


def _correlation(x: Floats, lag: int) -> float:
    """Return the autocorrelation; 0 if there are too few pairs or no variation."""
    pairs = ~np.isnan(x[lag:] + x[:-lag])
    if pairs.sum() < 10 or np.nanstd(x) < 1e-9:
        return 0.0
    x = np.nan_to_num(x - np.nanmean(x))
    return float(x[lag:] @ x[:-lag] / (x @ x))
