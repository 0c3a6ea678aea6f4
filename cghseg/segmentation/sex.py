"""Each sample's sex, and the levels of X and Y that are normal for it.

The reference may be male, female, mixed or matched, so nothing is assumed of it. The two sexes are
looked for as two clusters of X's level, of which at least one lies near 0 unless they straddle it.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from cghseg.core.arrays import Floats
from cghseg.data.genome import sex_chromosomes
from cghseg.data.groups import labels
from cghseg.data.names import squash
from cghseg.data.ratios import GENOTYPED_SEX, Ratios
from cghseg.data.sample_models import (
    CONTRADICTED,
    FEMALE,
    MALE,
    NOT_IN_REFERENCE,
    UNKNOWN,
    UNSETTLED,
)
from cghseg.errors import InputError, Minor, OfSamples, listing, warn
from cghseg.options import Settings
from cghseg.parameters.calls import SexParameters

SPELLINGS = {
    **dict.fromkeys(["m", "male", "man", "xy", "1", "boy"], MALE),
    **dict.fromkeys(["f", "female", "woman", "w", "xx", "2", "girl"], FEMALE),
    **dict.fromkeys(["", "u", "unknown", "0", "other", "none", "-", "nd"], UNKNOWN),
}
GAPS = np.arange(0.35, 1.21, 0.05)  # between the sexes' X; 1 in theory, and less on most arrays
TYPICAL_COPIES = 5  # A reference's typical sample of each sex counts as so many.

OF_DOUBTS = {
    CONTRADICTED: "The sex chromosomes of {} look like those of the other sex than the sample "
    "sheet says. Check for a swap of samples.",
    UNSETTLED: Minor(
        "In {}, the sex is unknown and a whole X or Y may have been lost or gained, since such a "
        "tumour looks like the other sex. No change of a whole X or Y is called there. To settle "
        "it, give the sexes in a column of the sample sheet called sex, or name one with --sex."
    ),
    NOT_IN_REFERENCE: "The reference has nobody of the same sex as {}. So X is taken to differ by "
    "one copy between the sexes, and a change of a whole Y cannot be seen. Build the reference "
    "from both sexes.",
}
SexSummary = dict[str, list[float | None]]


class Sexes(NamedTuple):
    """Each array has an entry for each sample."""

    sex: np.ndarray
    normals: Floats  # L x 2: the normal levels of X and Y; NaN for a female's Y, which is noise
    doubt: np.ndarray  # or ""


def measure_sex_chromosomes(ratios: Ratios, neutral: Floats) -> Floats:
    """L x 2: the median level of X and of Y over each sample's neutral level, or NaN."""
    levels = np.full((len(neutral), 2), np.nan)
    for key, chrom in sex_chromosomes(ratios.probes.chroms).items():
        for j, row in enumerate(ratios.values[:, ratios.probes.spans[chrom]]):
            if len(seen := row[~np.isnan(row)]):
                levels[j, "XY".index(key)] = np.median(seen) - neutral[j]
    return levels


def with_sex_column(settings: Settings, sheet: pd.DataFrame) -> Settings:
    """A column called sex is used unless another is named, or it cannot be understood."""
    column = next((name for name in sheet if squash(name) == "sex"), None)
    if settings.sex or column is None:
        return settings
    try:
        _recorded_sexes(sheet, column)
    except InputError as error:
        warn(f"{error} Until then it is not used, and the sexes are inferred.")
        return settings
    return replace(settings, sex=column)


def judge_sexes(
    levels: Floats,
    sheet: pd.DataFrame,
    column: str | None,
    params: SexParameters,
    reference: SexSummary | None = None,
) -> Sexes:
    """As the sheet or the genotypes have them, and otherwise from the L x 2 levels of X and Y.

    Against a reference, each sample is judged by itself among the reference's typical male and
    female, so that its sex does not depend on the others in the run.
    """
    stated, genotyped = stated_sexes(sheet, column), _genotyped_sexes(sheet)
    if reference is None:
        sex, normals, doubt = _judged(levels, stated, params)
    else:
        judged = [_against(reference, *sample, params) for sample in zip(levels, stated)]
        sex, normals, doubt = (np.array(entries) for entries in zip(*judged))
    # Heterozygosity is inherited, so it outranks levels, which the tumour may have changed.
    doubt = np.where((doubt == CONTRADICTED) & (genotyped == stated), "", doubt)
    doubt = np.where((genotyped != UNKNOWN) & (genotyped != stated), CONTRADICTED, doubt)
    is_unsettled = doubt == UNSETTLED
    normals[is_unsettled] = np.nan_to_num(levels[is_unsettled])
    return Sexes(np.where(is_unsettled, UNKNOWN, sex), normals, doubt)


def _against(
    reference: SexSummary, levels: Floats, stated: str, params: SexParameters
) -> tuple[str, Floats, str]:
    """One sample's entries of `Sexes`."""
    typical = np.array(list(reference.values()), float).reshape(-1, 2)
    cohort = np.vstack([levels, typical.repeat(TYPICAL_COPIES, axis=0)])
    sexes = np.append(stated, np.array(list(reference), str).repeat(TYPICAL_COPIES))
    sex, normals, doubt = (entries[0] for entries in _judged(cohort, sexes, params))
    # With a Y like the other sex's, the ratios may be against a normal of the same sex.
    is_unseen = len(typical) == 1 and stated not in (UNKNOWN, *reference)
    if not (is_unseen and abs(levels[1] - typical[0, 1]) > params.y_gap):
        return sex, normals, doubt
    x = normals[0] if normals[0] != typical[0, 0] else typical[0, 0] + (-1 if sex == MALE else 1)
    return sex, np.array([x, levels[1] if sex == MALE else np.nan]), NOT_IN_REFERENCE


def sex_warnings(samples: list[str], doubts: np.ndarray) -> Iterator[OfSamples]:
    for doubt, text in OF_DOUBTS.items():
        yield text, np.array(samples, object)[doubts == doubt]


def _judged(levels: Floats, stated: np.ndarray, params: SexParameters) -> Sexes:
    x, y = levels.T
    male_x, female_x = _clusters(x, y, stated, params)
    seen = _seen(x, y, male_x, female_x, params)
    sex = np.where(stated == UNKNOWN, seen, stated)
    seen_x = np.where(seen == MALE, male_x, female_x)
    clear = (seen != UNKNOWN) & (np.abs(x - seen_x) < (female_x - male_x) / 3)
    if np.isfinite(y).any():  # A tumour may lose its Y or an X, but a female's cannot gain a Y.
        has_y = y > _median(y[sex == FEMALE]) + params.y_gap
        clear &= np.isnan(y) | (has_y == (seen == MALE))
    male_y = 0.0 if male_x == 0 else _median(y[sex == MALE], params.male_y_quantile)
    normals = {MALE: (male_x, male_y), FEMALE: (female_x, np.nan), UNKNOWN: (0.0, 0.0)}
    is_unclear = (stated == UNKNOWN) & _is_ambiguous(x, y, sex, params)
    doubt = np.where(is_unclear, UNSETTLED, "")
    doubt = np.where(clear & (seen != sex), CONTRADICTED, doubt)
    return Sexes(sex, np.array([normals[name] for name in sex]), doubt)


def _is_ambiguous(x: Floats, y: Floats, sex: np.ndarray, params: SexParameters) -> np.ndarray:
    """The males whose Y does not bear that out, and the samples whose X or Y nothing explains.

    A Y at 0 shows the sex of the reference, whichever that is, so X is then judged against 0.
    """
    females = y[sex == FEMALE]
    has_y = y > _median(females) + params.y_gap if np.isfinite(females).any() else _is_y(y, params)
    is_changed = np.abs(np.where(np.isnan(y), x, y)) > params.unexplained_level
    return ((sex == MALE) & ~has_y) | ((sex == UNKNOWN) & is_changed)


def _is_y(y: Floats | float, params: SexParameters) -> np.ndarray:
    """Whether a level is that of a man against a reference of two Xs, and not that of no Y."""
    return (y > 2 * params.absent_y) & (np.abs(y) > params.y_gap)


def stated_sexes(sheet: pd.DataFrame, column: str | None) -> np.ndarray:
    recorded = _recorded_sexes(sheet, column)
    return np.where(recorded == UNKNOWN, _genotyped_sexes(sheet), recorded)


def _genotyped_sexes(sheet: pd.DataFrame) -> np.ndarray:
    return _recorded_sexes(sheet, GENOTYPED_SEX if GENOTYPED_SEX in sheet else None)


def _recorded_sexes(sheet: pd.DataFrame, column: str | None) -> np.ndarray:
    if column is None:
        return np.full(len(sheet), UNKNOWN)
    cells = [(label or "").casefold() for label in labels(sheet, column)]
    if wrong := sorted(set(cells) - set(SPELLINGS)):
        raise InputError(
            f"The sheet's column {column!r} holds {listing(wrong)}, which is no sex. Write male or "
            "female, or leave the cell empty."
        )
    if "0" in cells and "1" in cells and "2" not in cells:
        raise InputError(
            f"The sheet's column {column!r} holds 0 and 1, which may be either sex. Write male "
            "and female, or 1 and 2 as PLINK does."
        )
    return np.array([SPELLINGS[cell] for cell in cells])


def _clusters(
    x: Floats, y: Floats, stated: np.ndarray, params: SexParameters
) -> tuple[float, float]:
    """The normal level of X in males and in females. Both are 0 if the data show no sexes."""
    y, stated, x = (column[np.isfinite(x)] for column in (y, stated, x))
    best, levels = -np.inf, (0.0, 0.0)
    pairs = [(0.0, 0.0), *((-gap, 0.0) for gap in GAPS), *((0.0, gap) for gap in GAPS)]
    for male_x, female_x in pairs + [(-gap / 2, gap / 2) for gap in GAPS]:
        are_two, is_mixed = male_x != female_x, male_x != 0 and female_x != 0
        low = x < (male_x + female_x) / 2
        if are_two and (stated == UNKNOWN).all() and not _y_agrees(y, low, male_x, params):
            continue
        # Unless Y parts the clusters too, a small one is likelier to be tumours that changed an X.
        males = low.mean() if _y_differs(y, low, params) else 0.5
        error = params.exceptions
        prior = np.select([stated == MALE, stated == FEMALE], [1 - error, error], males)
        male, female = (1 + ((x - [[male_x], [female_x]]) / params.x_spread) ** 2 / 3) ** -2 + error
        fit = np.log(prior * male + (1 - prior) * female).sum()
        fit -= params.mixed_reference_cost * is_mixed
        if fit > best:
            best, levels = fit, (float(male_x), float(female_x))
    male_x, female_x = (_refined_level(x, level, params.x_spread) for level in levels)
    is_supported = np.isfinite(y).any() or (stated != UNKNOWN).any()
    is_clear = female_x - male_x >= params.clear_gap
    return (male_x, female_x) if is_supported or is_clear else (0.0, 0.0)


def _refined_level(x: Floats, level: float, spread: float) -> float:
    """From the grid to the middle of the samples near it. The reference's own sex stays at 0."""
    near = x[np.abs(x - level) < 2 * spread]
    return float(np.median(near)) if level and len(near) else level


def _y_differs(y: Floats, male: np.ndarray, params: SexParameters) -> bool:
    """Whether these samples have clearly more of Y than the others have."""
    males, females = y[male & np.isfinite(y)], y[~male & np.isfinite(y)]
    gap = _median(males, params.male_y_quantile) - _median(females)
    return len(males) > 0 and len(females) > 0 and gap > params.y_gap


def _y_agrees(y: Floats, male: np.ndarray, male_x: float, params: SexParameters) -> bool:
    """Whether Y allows that these samples are the males, and not tumours that changed an X."""
    males, females = y[male & np.isfinite(y)], y[~male & np.isfinite(y)]
    if len(males) and len(females):
        if _y_differs(y, male, params):
            return True
        # In a cohort of men, the few whose tumours gained an X have the same Y as the rest.
        return bool(male.mean() >= params.male_majority and _is_y(_median(males), params))
    return not len(females) or male_x != 0 or _median(females) < -params.y_gap


def _seen(
    x: Floats, y: Floats, male_x: float, female_x: float, params: SexParameters
) -> np.ndarray:
    """Each sample's sex as its data show it."""
    if male_x == female_x:
        all_female = np.isfinite(y).any() and _median(y, params.male_y_quantile) < params.absent_y
        return np.where(all_female & (y < params.absent_y), FEMALE, UNKNOWN)
    female = x > (male_x + female_x) / 2
    if (female & np.isfinite(y)).any() and (~female & np.isfinite(y)).any():
        female_y, male_y = _median(y[female]), _median(y[~female], params.male_y_quantile)
        is_parted = male_y > female_y + params.y_gap
        gained_x = y > (female_y + 2 * male_y) / 3 if is_parted else np.isfinite(y)
        female &= ~gained_x
    return np.where(np.isnan(x), UNKNOWN, np.where(female, FEMALE, MALE))


def _median(levels: Floats, quantile: float = 0.5) -> float:
    seen = levels[np.isfinite(levels)]
    return float(np.quantile(seen, quantile)) if len(seen) else 0.0


def sex_summary(levels: Floats, stated: np.ndarray, params: SexParameters) -> SexSummary:
    """For each sex in a cohort: its normal level of X, and its normal or its median level of Y."""
    summary: SexSummary = {}
    sexes = _judged(levels, stated, params)
    for sex in MALE, FEMALE:
        if (has_sex := sexes.sex == sex).any():
            x, y = sexes.normals[has_sex][0].tolist()
            y = y if sex == MALE else _median(levels[has_sex, 1])
            has_y = np.isfinite(levels[has_sex, 1]).any()
            summary[sex] = [round(x, 4), round(y, 4) if has_y else None]
    return summary
