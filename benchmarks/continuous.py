"""The results of continuous logs, against those that their contractors reported.

python -m benchmarks.continuous FOLDER, where FOLDER holds dilatometer/ and
dilatometer-parameters.csv.
"""

import argparse
import csv
import sys
from collections.abc import Iterator
from math import radians, sin
from pathlib import Path
from statistics import median

from interpret.results import PowerLaw, Results
from pressuremeter import interpret_file

_PROBE_CM3 = 4000.0
_STRAINS = (0.001, 0.003)
_TARGETS = {"Secant G at 0.1%": 0.08, "Secant G at 0.3%": 0.08, "su from unloading": 0.12}

Pair = tuple[str, float | None, float]  # what is compared, our value and the contractor's


def _pairs(row: dict[str, str], results: Results) -> Iterator[Pair]:
    # A contractor leaves out the small loops made while the probe beds in, so count from the last.
    reported = zip(row["loop_alpha_mpa"].split()[::-1], row["loop_beta"].split()[::-1], strict=True)
    laws = [loop.power_law for loop in results.loops]
    for alpha_mpa, beta in reported:
        law = laws.pop() if laws else None
        if alpha_mpa != "-":
            theirs = PowerLaw(1000 * float(alpha_mpa), float(beta), (0.0, 1.0))
            yield "β", law.beta if law else None, theirs.beta
            for strain in _STRAINS:
                ours = law.secant_kpa(strain) if law else None
                yield f"Secant G at {strain:.1%}", ours, theirs.secant_kpa(strain)
    if row["su_unloading_kpa"]:
        yield "su from unloading", results.su_unloading_kpa, float(row["su_unloading_kpa"])
    if row["friction_deg"]:
        # The slope is what the curve gives; the angles also rest on the φcv that was assumed.
        friction, dilation = (sin(radians(float(row[k]))) for k in ("friction_deg", "dilation_deg"))
        slope = results.drained_fit.slope if results.drained_fit else None
        yield "Drained slope s", slope, friction * (1 + dilation) / (1 + friction)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    errors: dict[str, list[float | None]] = {}
    with (folder / "dilatometer-parameters.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            log = folder / "dilatometer" / row["file"]
            results = interpret_file(log, probe_volume_cm3=_PROBE_CM3)[0].results
            for name, ours, theirs in _pairs(row, results):
                errors.setdefault(name, []).append(None if ours is None else abs(ours / theirs - 1))
    print("| Result | Given | Median difference | Worst | Target |\n|---|---|---|---|---|")
    missed = False
    for name, found in errors.items():
        given = [error for error in found if error is not None] or [1.0]
        target = _TARGETS.get(name)
        missed |= target is not None and median(given) > target
        cells = [f"{len(found) - found.count(None)} of {len(found)}", f"{median(given):.1%}"]
        cells += [f"{max(given):.0%}", "" if target is None else f"{target:.0%}"]
        print(f"| {name} | {' | '.join(cells)} |")
    return missed


if __name__ == "__main__":
    sys.exit(main())
