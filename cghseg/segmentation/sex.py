"""Each sample's sex, and the levels of X and Y that are normal for it.

The reference may be male, female, mixed or matched, so nothing is assumed of it. The two sexes are
looked for as two clusters of X's level, of which at least one lies near 0 unless they straddle it.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from cghseg.core.arrays import Flags, Floats
from cghseg.data.genome import WHOLE_GENOME, autosomes, sex_chromosomes
from cghseg.data.groups import labels
from cghseg.data.ratios import Ratios
from cghseg.errors import InputError, listing, some_samples
from cghseg.parameters import SexParameters

MALE, FEMALE, UNKNOWN = "male", "female", "unknown"
SPELLINGS = {
    **dict.fromkeys(["m", "male", "man", "xy", "1", "boy"], MALE),
    **dict.fromkeys(["f", "female", "woman", "w", "xx", "2", "girl"], FEMALE),
    **dict.fromkeys(["", "u", "unknown", "0", "other", "none", "-", "nd"], UNKNOWN),
}
GAPS = np.arange(0.35, 1.21, 0.05)  # between the sexes' X; 1 in theory, and less on most arrays
TYPICAL_COPIES = 5  # A reference's typical sample of each sex counts as so many.
MIXTURES = 0.3, 0.5, 0.7  # the share of that gap which lies below 0, against a mixed reference
UNCLEAR_SEX = "The data do not show the sex of"  # starts a warning that the report folds away


@dataclass(frozen=True)
class Sexes:
    sex: list[str]
    x: Floats  # each sample's normal level of X
    y: Floats  # and of Y; NaN for a female, whose Y is noise
    seen: Floats  # L x 2: the levels of X and Y that these were judged from
    notes: list[str]


def normal_centres(chroms: list[str], commonest: Floats) -> Floats:
    """Among few chromosomes the commonest level may well be a gain or a loss, so 0 is safer."""
    return commonest * (len(autosomes(chroms)) >= WHOLE_GENOME)


def measure_sex_chromosomes(ratios: Ratios, centres: Floats) -> Floats:
    """L x 2: the median level of X and of Y over each sample's centre, or NaN."""
    levels, names = np.full((len(centres), 2), np.nan), sex_chromosomes(ratios.probes.chroms)
    for column, key in enumerate("XY"):
        for j, row in enumerate(
            ratios.values[:, ratios.probes.spans[names[key]]] if key in names else []
        ):
            if len(seen := row[~np.isnan(row)]):
                levels[j, column] = np.median(seen) - centres[j]
    return levels


def find_sexes(
    sheet: pd.DataFrame, levels: Floats, column: str | None, params: SexParameters
) -> Sexes:
    """From the sheet's column where it says, and otherwise from the levels of X and Y."""
    return _with_warnings(sheet, levels, column, _judged(levels, _stated(sheet, column), params))


class Judged(NamedTuple):
    """Each array has an entry for each sample."""

    sex: np.ndarray
    x: Floats  # with `y`, the normal levels
    y: Floats
    contradicts: Flags  # whether the data clearly show the other sex than the sheet
    is_ambiguous: Flags
    has_clusters: Flags  # whether X differs between the sexes


def _judged(levels: Floats, stated: np.ndarray, params: SexParameters) -> Judged:
    x, y = levels.T
    male_x, female_x = _clusters(x, y, stated, params)
    seen = _seen(x, y, male_x, female_x, params)
    sex = np.where(stated == UNKNOWN, seen, stated)
    own_x = np.where(seen == MALE, male_x, female_x)
    clear = (seen != UNKNOWN) & (np.abs(x - own_x) < (female_x - male_x) / 3)
    if np.isfinite(y).any():  # A tumour may lose its Y or an X, but a female's cannot gain a Y.
        has_y = y > _median(y[sex == FEMALE]) + params.y_gap
        clear &= np.isnan(y) | (has_y == (seen == MALE))
    male_y = 0.0 if male_x == 0 else _median(y[sex == MALE], params.male_y_quantile)
    return Judged(
        sex=sex,
        x=np.select([sex == MALE, sex == FEMALE], [male_x, female_x], 0.0),
        y=np.select([sex == MALE, sex == FEMALE], [male_y, np.nan], 0.0),
        contradicts=clear & (seen != sex),
        is_ambiguous=(stated == UNKNOWN) & _is_ambiguous(x, y, sex, params),
        has_clusters=np.full(len(x), male_x != female_x),
    )


def _with_warnings(
    sheet: pd.DataFrame, levels: Floats, column: str | None, judged: Judged
) -> Sexes:
    names, notes = sheet["sample"].to_numpy(), []
    if judged.contradicts.any():
        notes.append(
            f"The sex chromosomes of {listing(names[judged.contradicts], 20)} look like those "
            f"of the other sex than the sheet's {column!r} says. Check for a swap of samples."
        )
    if (ambiguous := judged.is_ambiguous).any():
        are_male = judged.has_clusters[ambiguous].all()
        taken = "taken to be male" if are_male else "judged against a level of 0 on X"
        notes.append(
            f"{UNCLEAR_SEX} {some_samples(names[ambiguous])}, because a tumour that "
            f"has lost or gained an X looks like the other sex. Such a sample is {taken}, and "
            "its calls on X and Y may be wrong. To settle it, put the sexes in the sample sheet "
            "and name that column with --sex."
        )
    return Sexes(judged.sex.tolist(), judged.x, judged.y, levels, notes)


def _is_ambiguous(x: Floats, y: Floats, sex: np.ndarray, params: SexParameters) -> np.ndarray:
    """The males whose Y does not bear that out, and the samples whose X nothing explains."""
    females = y[sex == FEMALE]
    has_y = y > (_median(females) if np.isfinite(females).any() else 0) + params.y_gap
    return ((sex == MALE) & ~has_y) | ((sex == UNKNOWN) & (np.abs(x) > params.unexplained_x))


def _stated(sheet: pd.DataFrame, column: str | None) -> np.ndarray:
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
    error = params.sheet_error
    prior = np.select([stated == MALE, stated == FEMALE], [1 - error, error], 0.5)
    best, found = -np.inf, (0.0, 0.0)
    pairs = [(0.0, 0.0), *((-gap, 0.0) for gap in GAPS), *((0.0, gap) for gap in GAPS)]
    for male_x, female_x in pairs + [(-gap * k, gap * (1 - k)) for gap in GAPS for k in MIXTURES]:
        male, female = (
            (1 + ((x - at) / params.x_spread) ** 2 / 3) ** -2 + params.x_outliers
            for at in (male_x, female_x)
        )
        fit = np.log(prior * male + (1 - prior) * female).sum()
        are_two, is_mixed = male_x != female_x, male_x != 0 and female_x != 0
        fit -= params.two_sexes_cost * are_two + params.mixed_reference_cost * is_mixed
        low = x < (male_x + female_x) / 2
        if are_two and (stated == UNKNOWN).all() and not _y_agrees(y, low, male_x, params):
            continue
        if fit > best:
            best, found = fit, (float(male_x), float(female_x))
    male_x, female_x = (_refined_level(x, level, params.x_spread) for level in found)
    is_supported = np.isfinite(y).any() or (stated != UNKNOWN).any()
    is_clear = female_x - male_x >= params.clear_gap
    return (male_x, female_x) if is_supported or is_clear else (0.0, 0.0)


def _refined_level(x: Floats, level: float, spread: float) -> float:
    """From the grid to the middle of the samples near it. The reference's own sex stays at 0."""
    near = x[np.abs(x - level) < 2 * spread]
    return float(np.median(near)) if level and len(near) else level


def _y_agrees(y: Floats, male: np.ndarray, male_x: float, params: SexParameters) -> bool:
    """Whether Y allows that these samples are the males, and not tumours that changed an X."""
    males, females = y[male & np.isfinite(y)], y[~male & np.isfinite(y)]
    if len(males) and len(females):
        if _median(males, params.male_y_quantile) > _median(females) + params.y_gap:
            return True
        # In a cohort of men, the few whose tumours gained an X have the same Y as the rest.
        is_normal = _median(males) > 2 * params.absent_y and abs(_median(males)) > params.y_gap
        return male.mean() >= params.male_majority and is_normal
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
        gained_x = (
            y > (female_y + 2 * male_y) / 3 if male_y > female_y + params.y_gap else np.isfinite(y)
        )
        female &= ~gained_x
    return np.where(np.isnan(x), UNKNOWN, np.where(female, FEMALE, MALE))


def _median(levels: Floats, quantile: float = 0.5) -> float:
    seen = levels[np.isfinite(levels)]
    return float(np.quantile(seen, quantile)) if len(seen) else 0.0


def sex_summary(sexes: Sexes) -> dict[str, list[float | None]]:
    """For each sex in a cohort: its normal level of X, and its normal or its median level of Y."""
    summary: dict[str, list[float | None]] = {}
    for sex in MALE, FEMALE:
        if (own := np.array(sexes.sex) == sex).any():
            y = sexes.y[own][0] if sex == MALE else _median(sexes.seen[own, 1])
            has_y = np.isfinite(sexes.seen[own, 1]).any()
            summary[sex] = [round(float(sexes.x[own][0]), 4), round(float(y), 4) if has_y else None]
    return summary


def sexes_by_reference(
    sheet: pd.DataFrame,
    levels: Floats,
    column: str | None,
    summary: dict[str, list[float | None]],
    params: SexParameters,
) -> Sexes:
    """Judge each sample by itself, so that its sex does not depend on the others in the run.

    It is judged among a typical male and female of the reference, as far as that has them.
    """
    typical = [(sex, own) for sex, own in summary.items() for _ in range(TYPICAL_COPIES)]
    known = np.array([own for _, own in typical], float).reshape(-1, 2)
    found = []
    for own, stated in zip(levels, _stated(sheet, column)):
        sexes = [stated, *(sex for sex, _ in typical)]
        found.append(_judged(np.vstack([own, known]), np.array(sexes), params))
    return _with_warnings(
        sheet, levels, column, Judged(*(np.array([own[k][0] for own in found]) for k in range(6)))
    )
