"""How good each array is, and how altered its genome."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from cghseg.analysis.alternative_baselines import alternative_baselines
from cghseg.analysis.batches import ArrayNoise
from cghseg.analysis.burden import sample_burden
from cghseg.analysis.inversion import is_inverted
from cghseg.analysis.outcome import Analysis
from cghseg.core.arrays import Flags, Floats, Ints
from cghseg.data.genome import autosomes
from cghseg.data.ratios import Ratios
from cghseg.data.sample_measures import missing_shares
from cghseg.data.tested_genome import TestedGenome
from cghseg.errors import Minor, some_samples
from cghseg.parameters import SampleParameters

WARNINGS = {
    "inverted": "The profile of {} is upside down against the cohort, as after a dye swap. If so, "
    "its gains are called as losses. Check which channel is the tumour's.",
    "rival_baseline": Minor(
        "In {}, two levels could each be the normal one. If the wrong one was "
        "chosen, that sample's gains and losses are shifted. The other level is in quality.tsv, as "
        "rival_baseline. To choose, write the level in a column of the sample sheet and name that "
        "column with --baseline."
    ),
    "fragmented": Minor(
        "The segments of {} are so many that they must be mostly noise. These samples "
        "are called, but left out of the tests. Segment them again with a stricter setting."
    ),
}


def sample_quality(
    samples: pd.DataFrame,
    tested: TestedGenome,
    ratios: Ratios | None,
    noise: ArrayNoise,
    params: SampleParameters,
) -> Analysis:
    """One row for each row of `samples`, which has what the run recorded of each.

    Its columns are `group`, `sample`, `n_segments`, `neutral_level`, `sex`, `is_fragmented`,
    `is_off_fit`, and the `baseline` that the user chose, or NaN.
    """
    alternatives = np.where(
        samples["baseline"].isna(), alternative_baselines(tested, params), np.nan
    )
    if ratios is None:
        missing = 1 - tested.per_sample(tested.sizes) / max(tested.bases[-1], 1)
    else:
        missing = missing_shares(ratios)
    usual = np.nanmedian(noise.sd) if np.isfinite(noise.sd).any() else np.inf
    faults = pd.DataFrame({
        "noisy": noise.sd > min(params.max_noise, params.noise_ratio * usual),
        "incomplete": missing > params.max_missing,
        "inverted": is_inverted(tested, noise.differences, params),
        "fragmented": samples["is_fragmented"],
        "rival_baseline": np.isfinite(alternatives),
        "off_fit": samples["is_off_fit"],
    })  # fmt: skip
    burden = sample_burden(tested)
    table = samples[["group", "sample"]].assign(
        noise=noise.sd,
        missing=missing,
        n_segments=samples["n_segments"],
        fraction_altered=burden["fraction_altered"],
        neutral_level=samples["neutral_level"],
        flag=[",".join(faults.columns[row]) or "ok" for row in faults.to_numpy()],
        sex=samples["sex"],
        wave=noise.main_loading,
    )
    warnings = [
        type(text)(text.format(some_samples(samples["sample"][faults[flag]])))
        for flag, text in WARNINGS.items()
        if faults[flag].any()
    ]
    return Analysis(table.join(burden.iloc[:, 1:]).assign(rival_baseline=alternatives), warnings)


def is_fragmented(n_segments: Ints, params: SampleParameters) -> Flags:
    """Whether each sample of a file of segments has so many that they must be mostly noise."""
    return n_segments > max(params.max_segments, 10 * np.median(n_segments))


def moved_level_warnings(
    segments: pd.DataFrame, shifts: Floats, params: SampleParameters
) -> Iterator[str]:
    """Warn where the corrections have moved many levels. `shifts` has one for each segment."""
    moved = (segments["log2"] + shifts - segments["log2_observed"]).abs() > params.moved_level
    counts = segments["n_observed"] * segments["chrom"].isin(autosomes(segments["chrom"].unique()))
    far, total = (
        own.groupby(segments["sample"], sort=False).sum() for own in (counts * moved, counts)
    )
    if len(names := far.index[far > params.moved_share * total]):
        yield Minor(
            f"In {some_samples(names)}, over {params.moved_share:.0%} of the probes have a level "
            f"more than {params.moved_level:g} from their mean, so the corrections may be too "
            "strong. Compare log2 with log2_observed in segments.tsv, and look at the probes "
            "with `cghseg plot --sample`."
        )
