"""The paper's claims, each as a difference between two methods on the same replications."""

from collections.abc import Iterator

import pandas as pd

from benchmarks.harness import heading, row
from experiments.signal import BREAKPOINTS
from experiments.trials import KNOWN, UNKNOWN


def table(trials: pd.DataFrame) -> Iterator[str]:
    """Markdown. A star marks a mean whose 95% interval excludes 0."""
    wide = trials.set_index(["method", "outliers", "snr", "replication"]).sort_index()

    def of(method: str, measure: str = "precision", outliers: bool = False) -> pd.Series:
        return wide.loc[(method, outliers), measure]

    ours, linear, kernel = KNOWN
    slope, *binary = UNKNOWN
    differences = {
        f"Precision: {ours} − {other}{', with outliers' if outliers else ''}": (
            of(ours, outliers=outliers) - of(other, outliers=outliers)
        )
        for outliers in (False, True)
        for other in (linear, kernel)
    }
    for method in KNOWN:
        differences[f"Precision: change with outliers, {method}"] = of(method, outliers=True) - of(
            method
        )
    for other in binary:
        for measure in "precision", "recall":
            differences[f"{measure.title()}: {ours} − {other}"] = of(slope, measure) - of(
                other, measure
            )
    for method in UNKNOWN:
        differences[f"Breakpoints found − true: {method}"] = of(method, "found") - len(BREAKPOINTS)

    yield heading(
        "Difference", *(f"{snr} dB".replace("-", "−") for snr in sorted(set(trials["snr"])))
    )
    for name, difference in differences.items():
        by_snr = difference.groupby("snr").agg(["mean", "sem"]).to_numpy()
        yield row(name, *(_cell(mean, error) for mean, error in by_snr))


def _cell(mean: float, error: float) -> str:
    if not round(mean, 2):
        return "0"
    return f"{mean:+.2f}".replace("-", "−") + ("\\*" if abs(mean) > 1.96 * error else "")
