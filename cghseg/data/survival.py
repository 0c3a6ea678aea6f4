"""Times to an event, from the columns of a sample sheet."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from cghseg.core.arrays import Floats
from cghseg.data.groups import fold
from cghseg.data.names import squash
from cghseg.data.variables import known_labels, plain_numbers
from cghseg.errors import InputError

DIED = "1|true|yes|y|event|dead|died|deceased|death|progression|progressed|recurred|relapsed?"
CENSORED = "0|false|no|n|censored|alive|living|diseasefree|disease free"
CODES = "[01]|true|false|yes|no|y|n"  # These mean nothing without the column's name.
NAMES_CENSORING = r"cnsr|censor|(?<![a-z])cens(?![a-z])"
# The two columns of times in the GDC's and TCGA's tables, as `squash` leaves their names
TO_DEATH = ".*(daystodeath|deathdaysto)"
TO_LAST_CONTACT = ".*(daystolastfollowup|lastcontactdaysto)"


@dataclass(frozen=True)
class Survival:
    time: Floats  # NaN where it or the status is missing
    died: Floats  # 1 if the event happened then, and 0 if the time is censored
    columns: list[str]  # of the times: one, or that of the events and that of the censored

    def __str__(self) -> str:
        seen, source = np.isfinite(self.time), " for events and ".join(map(repr, self.columns))
        return (
            f"Survival has {self.died[seen].sum():.0f} events among {seen.sum()} patients; "
            f"{(~seen).sum()} are missing. The times run from {self.time[seen].min():g} to "
            f"{self.time[seen].max():g}, in {source}{' for the others' * (len(self.columns) > 1)}."
        )


def times_to_event(sheet: pd.DataFrame, time: str, event: str) -> Survival:
    """`time` is a column, or those of the events and of the censored with a comma between."""
    died = np.array([_status(cell, event) for cell in known_labels(sheet, event)], float)
    if not np.nansum(died):
        raise InputError(f"The column {event!r} has no event. Write 1 for one, and 0 if censored.")
    columns = _time_columns(sheet, time, died)
    times = np.where(died == 1, plain_numbers(sheet, columns[0]), plain_numbers(sheet, columns[-1]))
    if (times < 0).mean() > 0.05:
        raise InputError(f"The column {time!r} has many negative times. Give times of follow-up.")
    outcomes = {"had the event": died == 1, "are censored": died == 0}
    shares = {name: np.isnan(times[who]).mean() for name, who in outcomes.items() if who.any()}
    for name, share in shares.items():
        if share == 1 or share > min(shares.values()) + 0.5:
            raise InputError(
                f"The column {time!r} has no time for {share:.0%} of the patients who {name}, and "
                "leaving them out would bias every ratio. If another column has their times, name "
                "both, that of the events first: --survival TO_EVENT,TO_LAST_CONTACT STATUS."
            )
    return Survival(np.where(np.isfinite(died) & (times >= 0), times, np.nan), died, columns)


def _time_columns(sheet: pd.DataFrame, time: str, died: Floats) -> list[str]:
    """Either of the GDC's two columns brings the other, if the event is death."""
    if time not in sheet and time.count(",") == 1:
        return [name.strip() for name in time.split(",")]

    def named(pattern: str) -> list[str]:
        return [name for name in [time, *sheet] if re.fullmatch(pattern, squash(name))][:1]

    pair = named(TO_DEATH) + named(TO_LAST_CONTACT)
    if len(pair) < 2 or time not in pair:
        return [time]
    is_dead = np.isfinite(plain_numbers(sheet, pair[0]))
    is_of_death = (is_dead == died)[np.isfinite(died)].mean() > 0.9
    return pair if is_of_death or time == pair[0] else [time]


def _status(cell: str | None, column: str) -> float:
    """cBioPortal writes a number and a word, such as 1:DECEASED. They must not disagree."""
    if cell is None:
        return np.nan
    plain = fold(cell).removesuffix(".0")
    if re.search(NAMES_CENSORING, fold(column)) and re.fullmatch(CODES, plain):
        raise InputError(
            f"The name of the column {column!r} says that 1 is a censored time, but --survival "
            "takes 1 for an event. Add a column named 'event' that is coded so, and give that."
        )
    parts = re.split(r"\s*[:/]\s*", plain)
    died, censored = (any(re.fullmatch(words, p) for p in parts) for words in (DIED, CENSORED))
    if died == censored:
        raise InputError(
            f"The column {column!r} holds {cell!r}, which could mean an event or a censored time. "
            "Write 1 for an event and 0 if censored. Codes of 1 and 2 are used both ways."
        )
    return died
