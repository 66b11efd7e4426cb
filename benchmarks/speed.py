"""Time each formula beside its peer, cells in and out, and check that the two agree.

Needs the `bench` extra. The status is 1 if a row disagrees or misses its target.
"""

import argparse
import os
import sys
import warnings

# These are read when numpy is first imported.
for library in ("OMP", "OPENBLAS", "MKL", "NUMBA"):
    os.environ[f"{library}_NUM_THREADS"] = "1"
os.environ["VECLIB_MAXIMUM_THREADS"] = "1"

from races import ROWS  # noqa: E402
from races.harness import AbsentError, best_seconds  # noqa: E402

LAYOUT = "{:<31}{:>9}{:>10}{:>8}{:>8}  {:<8}{}"


def times(ratio):
    """The peer's time over ours. Below 1 it reads best as a fraction."""
    if ratio is None:
        return "none"
    size = max(ratio, 1 / ratio)
    digits = f"{size:.0f}" if size >= 100 else f"{size:.3g}"
    return f"{digits}x" if ratio >= 1 else f"1/{digits}"


def run(name):
    """Print one row, and say whether it held."""
    race = ROWS[name]()
    ours, peer, *also = best_seconds(race)
    holds = race.target is None or peer / ours >= race.target
    remarks = [f"{race.also[0]} {it * 1e3:,.1f} ms, {times(peer / it)}" for it in also]
    if race.peak:
        try:
            megabytes = race.peak()
        except AbsentError as absent:
            remarks.append(str(absent))
        else:
            holds &= megabytes < race.most_megabytes
            remarks.append(f"peak {megabytes:.0f} MB, target {race.most_megabytes}")
    verdict = "MISSED" if not holds else "met" if race.target else "agrees"
    figures = f"{ours * 1e3:,.2f}", f"{peer * 1e3:,.1f}", times(peer / ours), times(race.target)
    print(LAYOUT.format(name, *figures, verdict, "; ".join(remarks)), flush=True)
    return holds


def chosen_rows():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", metavar="ROW", help="part of a row's name; default: all")
    words = [word.lower() for word in parser.parse_args().rows] or [""]
    for word in words:
        if not any(word in name.lower() for name in ROWS):
            parser.error(f"no row matches {word!r}. The rows are: {', '.join(ROWS)}.")
    return [name for name in ROWS if any(word in name.lower() for word in words)]


def main():
    names, failed = chosen_rows(), False
    warnings.simplefilter("ignore")  # The peers warn freely.
    print(LAYOUT.format("row", "ours, ms", "peer, ms", "ratio", "target", "verdict", ""))
    for name in names:
        try:
            failed |= not run(name)
        except ModuleNotFoundError as error:
            print(f'{name:<31}skipped: no {error.name}. Run pip install -e ".[bench]"')
        except AbsentError as absent:
            print(f"{name:<31}skipped: {absent}")
        except AssertionError as error:
            print(f"{name:<31}DISAGREES {error}")
            failed = True
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
