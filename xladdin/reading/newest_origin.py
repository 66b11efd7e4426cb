"""How much of the newest origin has run, and whether anything is left to forecast."""

from __future__ import annotations

from xladdin.reading.axes import Axis, calendar_months
from xladdin.reading.diagonal import Diagonal
from xladdin.reading.notes import About
from xladdin.tables import Floats


def newest_origin_notes(values: Floats, diagonal: Diagonal, origins: Axis, ages: Axis) -> list[str]:
    newest_age = int(diagonal.ages(len(values))[-1])
    if newest_age >= values.shape[1] - 1:
        return [
            About.NO_FUTURE(
                "Every origin has reached the last age, so nothing is left to forecast. To see it "
                "as at an earlier date, give a valuation."
            )
        ]
    if not (part := months_run(origins, ages, diagonal.step, newest_age)):
        return []
    run, whole = part
    return [
        About.UNEARNED(
            f"The newest origin has run {run:.3g} of its {whole} months. Its ultimate is for the "
            f"whole period, with losses yet to occur: {run / whole:.3g} of it is earned. "
            f"To leave those out, give PROJECTLOSS {run / whole:.3g} as earned, as the "
            "reserve review does itself."
        )
    ]


def months_run(origins: Axis, ages: Axis, step: int, newest_age: int) -> tuple[float, int] | None:
    """How many months of the newest origin have run, and its length, if some are still to run."""
    months = calendar_months(origins, ages, step)
    if newest_age < 0:
        return None
    if months is None or origins.scale is None:
        return _months_run_by_ages(ages, step, newest_age)
    if not months[1]:
        return None
    first, length, early = months
    whole = length * step
    run = first % whole + length * (newest_age + 1) - early
    if run >= whole or first > origins.scale.positions[origins.kept[0]]:
        return None
    return run, whole


def _months_run_by_ages(ages: Axis, step: int, newest_age: int) -> tuple[float, int] | None:
    """For origins such as FY22 or 3, which give no dates."""
    if not (ages.scale and (months := ages.step_in_months)):
        return None
    run, whole = float(ages.scale.positions[ages.kept[newest_age]]), round(months * step)
    # Ages 0, 12, 24 count from the end of the first period.
    return (run, whole) if ages.scale.positions[ages.lines[0]] > 0 and run < whole else None
