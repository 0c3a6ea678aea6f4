"""The level that is normal for each segment, and its call against that."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from cghseg.core.arrays import Floats
from cghseg.data.builds import sex_specific
from cghseg.data.calls import CALLS
from cghseg.data.genome import sex_chromosomes
from cghseg.data.groups import numbers
from cghseg.data.tables import SCHEMAS
from cghseg.options import Settings
from cghseg.parameters import Parameters
from cghseg.segmentation.calling import Coarse, Scales, fixed_calls
from cghseg.segmentation.sex import Sexes

TIP = 2_800_000  # With no build, X may be pseudo-autosomal up to here, as it is in humans.


@dataclass(frozen=True)
class Caller:
    sheet: pd.DataFrame
    settings: Settings
    params: Parameters
    sexes: Sexes
    overview: pd.DataFrame  # a coarse fit of the autosomes; see `SCHEMAS`
    shifts: Floats  # what --recentre took off each sample's levels
    genome: list[str]
    build: str | None
    usual_scatter: float | None = None  # of neutral levels, in a stored reference

    def with_calls(self, segments: pd.DataFrame) -> pd.DataFrame:
        """The segments with `call`, `call_confidence` and `baseline`."""
        settings, names = self.settings, pd.Index(self.sheet["sample"])
        sample, levels = names.get_indexer(segments["sample"]), segments["log2"].to_numpy()
        fixed = numbers(self.sheet, settings.baseline, "a log2 ratio", (-5, 5))
        scales = None if settings.thresholds else self._scales(fixed + self.shifts)
        centres = scales.centre if scales and not settings.recentre else 0.0
        baselines = np.where(np.isnan(fixed), centres, fixed)[sample]
        errors = segments["log2_se"].to_numpy()
        if scales or settings.sex:
            for_sex = self._for_sex(segments, levels - baselines)
            baselines, errors = (
                baselines + for_sex,
                np.hypot(errors, self.params.sex.x_error * for_sex),
            )
        if scales:
            calls = scales.call(sample, levels - baselines, errors)
        else:
            calls = fixed_calls(levels - baselines, errors, settings.thresholds or ())
        codes = np.where(segments["n_observed"] < settings.min_probes, 0, calls.code)
        called = segments.assign(
            call=pd.Series(CALLS, dtype=str).take(codes + 2).set_axis(segments.index),
            call_confidence=np.where(codes == calls.code, calls.confidence, np.nan),
            baseline=baselines,
        )
        return called[[name for name in SCHEMAS["segments"] if name in called]]

    def _scales(self, fixed: Floats) -> Scales:
        """Each pool's samples borrow strength from each other alone."""
        found = Scales.fit(Coarse(np.empty(0, int), *np.empty((3, 0))), fixed, self.params.calls)
        for _, own in self.overview.groupby("pool"):
            rows = pd.Index(self.sheet["sample"]).get_indexer(own["sample"])
            members, sample = np.unique(rows, return_inverse=True)
            coarse = Coarse.of(sample, own)
            fitted = Scales.fit(coarse, fixed[members], self.params.calls, self.usual_scatter)
            for name in "centre", "scatter", "step", "share", "deep":
                getattr(found, name)[members] = getattr(fitted, name)
        return found

    def _for_sex(self, segments: pd.DataFrame, amplitudes: Floats) -> Floats:
        """How far each segment's normal level lies from that of the autosomes."""
        normal, bounds = np.zeros(len(segments)), sex_specific(self.build, self.genome)
        for key, chrom in sex_chromosomes(self.genome).items():
            rows = np.flatnonzero(segments["chrom"] == chrom)
            own, amplitude = segments.iloc[rows], amplitudes[rows]
            sample = pd.Index(self.sheet["sample"]).get_indexer(own["sample"])
            level = (self.sexes.x if key == "X" else self.sexes.y)[sample]
            if chrom in bounds:
                in_both = ~((own["start"] + own["end"]) / 2).between(*bounds[chrom]).to_numpy()
            else:
                at_tip = own["end"].to_numpy() <= min(TIP, own["end"].max() / 10)
                in_both = at_tip & (key == "X") & (np.abs(amplitude) < np.abs(amplitude - level))
            # A female's Y is noise, at whatever level it lies.
            normal[rows] = np.where(np.isnan(level), amplitude, np.where(in_both, 0, level))
        return normal
