"""The sample sheet, and matching it to the samples of the probe table."""

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, replace
from difflib import get_close_matches

import pandas as pd

from cghseg.data.groups import DISAGREEING, fold, is_unknown
from cghseg.data.names import squash, tidy
from cghseg.data.ratios import Source
from cghseg.errors import InputError, counted, listing, warn
from cghseg.options import ReadOptions
from cghseg.read.barcodes import longer_or_shorter
from cghseg.read.columns.traits import TRAIT, traits_in
from cghseg.read.containers.source import Input, open_table
from cghseg.read.containers.table import Table
from cghseg.read.limits import MOST_SAMPLES

NAMES = re.compile("(sample|array|tumou?r|specimen)s?(id|name|no)?|id|name")
ANNOTATIONS = re.compile("(tumou?r)?(stage|group|grade|type|class)|(patient|case)(id)?|sex|batch")


@dataclass(frozen=True)
class Sheet:
    table: Table
    source: Source
    columns: dict[int, list[str]]

    @classmethod
    def read(cls, given: Input, options: ReadOptions) -> "Sheet":
        options = ReadOptions(encoding=options.encoding)
        table, source = open_table(given, _is_header, options, ragged=True)
        if table.rows > 10 * MOST_SAMPLES:
            raise table.error("too long for a sample sheet. Is it the probe table?")
        columns = {i: list(map(tidy, table.text(i).to_pylist())) for i in range(table.width)}
        if table.header is None and table.rows:  # No name is a familiar one.
            table.header = [cells.pop(0) for cells in columns.values()]
            table.lines = None if table.lines is None else table.lines[1:]
        sheet = cls(table, source, {i: cells for i, cells in columns.items() if any(cells)})
        if table.short_line and len(sheet.keyed()) < len(sheet.columns) - 1:
            raise InputError(
                f"{table.name}, line {table.short_line}: this row has fewer cells than the header, "
                "so they may have shifted. Write NA for what is not known."
            )
        return sheet

    def keyed(self) -> list[int]:
        """The columns of `key: value` cells, in which a key may stand anywhere."""

        def is_keyed(i: int) -> bool:
            if squash(self.table.label(i)).startswith(("characteristics", "samplecharacteristics")):
                return True
            cells = set(self.columns[i]) - {"", "NA"}
            return all(": " in cell and TRAIT.fullmatch(cell) for cell in cells)

        return list(filter(is_keyed, self.columns))

    def listed(self) -> set[str]:
        """The names in the column that is headed as the samples'."""
        named = [i for i in self.columns if NAMES.fullmatch(squash(self.table.label(i)))]
        return {name for i in named[:1] for name in self.columns[i]}

    def match(
        self,
        samples: list[str],
        may_pick: bool = False,
        excluded: Collection[str] = (),
        if_absent: str = "left out",
    ) -> tuple[pd.DataFrame, Source, list[str]]:
        """One row for each of the samples, in their order, and notes.

        If it `may_pick`, those that it does not list are left out, unless a name looks misspelt.
        """
        table, wanted = self.table, {name.casefold() for name in samples}
        if not self.columns:
            raise table.error("the sample sheet has no rows. Add one for each sample.")

        def fitness(i: int) -> tuple[int, bool]:
            hits = len(wanted & {cell.casefold() for cell in self.columns[i]})
            hits += len(longer_or_shorter(set(samples), set(self.columns[i])))
            return hits, bool(NAMES.fullmatch(squash(table.label(i))))

        key = max(self.columns, key=fitness)
        names, (columns, rows) = self.columns[key], self._merged_by_name(key)
        folded = Counter(name.casefold() for name in [*rows, *samples])
        by_fold = {name.casefold(): row for name, row in rows.items()}
        for name in samples:
            if name not in rows and folded[name.casefold()] == 2 and name.casefold() in by_fold:
                rows[name] = rows.pop(names[by_fold[name.casefold()]])
        others = longer_or_shorter(set(samples), rows)
        matched = {name: rows[other] for name, other in others.items()}
        replaced = set(others.values()) - set(samples)
        rows = {name: row for name, row in rows.items() if name not in replaced} | matched
        absent = [name for name in samples if name not in rows]
        extra = sorted(set(rows) - {*samples, *excluded})
        is_misspelt = set(map(_bare, absent)) & set(map(_bare, extra))
        if absent and (not may_pick or len(absent) == len(samples) or is_misspelt):
            raise InputError(_disagreement(table.name, absent, extra))
        notes = list(table.notes)
        if example := next((name for name in samples if name in others), None):
            notes.append(
                f"{table.name}: {counted(len(others), 'sample')} matched by a longer or shorter "
                f"name, as {example!r} by {others[example]!r}."
            )
        if absent:
            samples = [name for name in samples if name in rows]
            notes.append(warn(f"{table.name}: it does not list {listing(absent)}, so {if_absent}."))
        if extra:
            notes.append(warn(f"{table.name}: {listing(extra)} only in the sheet, so not used."))

        frame, roles = {"sample": samples}, [(table.label(key), "sample name")]
        keyed = [i for i in self.keyed() if i != key]
        mixed = [i for i in keyed if len(traits_in(self.columns[i])) > 1]
        for i, cells in columns.items():
            label = table.label(i)
            if i in mixed or (i in keyed and label in frame):
                roles.append((label, "keys and values"))
            elif i != key and label != f"#{i + 1}":
                if label in frame and label != "sample":
                    raise table.error(f"two columns are named {label!r}. Rename one.")
                heading = "sample (sheet)" if label == "sample" else label
                frame[heading] = [cells[rows[name]] for name in samples]
                roles.append((label, "annotation"))
        source = replace(self.source, format=f"sample sheet ({table.format})", roles=roles)
        traits = [traits_in(columns[i][rows[name]] for i in keyed) for name in samples]
        for name in {name for said in traits for name in said} & {table.label(i) for i in keyed}:
            frame.pop(name, None)  # A column named stage that holds "stage: I" gives way to I.
        return with_traits(pd.DataFrame(frame), traits), source, notes

    def _merged_by_name(self, key: int) -> tuple[dict[int, list[str]], dict[str, int]]:
        """The columns, and each name's row. A cell in which its rows disagree is marked so."""
        repeats: dict[str, list[int]] = {}
        for row, name in enumerate(self.columns[key]):
            if name:
                repeats.setdefault(name, []).append(row)
        columns = {i: list(cells) for i, cells in self.columns.items()}
        for rows in (listed for listed in repeats.values() if len(listed) > 1):
            for cells in columns.values():
                known = [cells[row] for row in rows if not is_unknown(cells[row])]
                values = {fold(cell): cell for cell in known}
                joined = " / ".join(values.values())
                cells[rows[0]] = f"{DISAGREEING}{joined}" if len(values) > 1 else joined
        return columns, {name: rows[0] for name, rows in repeats.items()}


def with_traits(frame: pd.DataFrame, traits: list[dict[str, str]]) -> pd.DataFrame:
    """Add a column for each key of the samples' traits, unless there is one. Case is no matter."""
    spelling = {name.casefold(): "" for name in frame}
    for said in traits:
        for key in said:
            spelling.setdefault(key.casefold(), key)
    folded = [{key.casefold(): value for key, value in said.items()} for said in traits]
    named = {key: name for key, name in spelling.items() if name}
    columns = {name: [said.get(key, "") for said in folded] for key, name in named.items()}
    return pd.concat([frame, pd.DataFrame(columns)], axis=1) if columns else frame


def _is_header(names: list[str]) -> bool:
    familiar = [bool(NAMES.fullmatch(n) or ANNOTATIONS.fullmatch(n)) for n in map(squash, names)]
    return any(familiar) and len(names) > 1 and (sum(map(bool, names)) > 1 or not names[0])


def _bare(name: str) -> str:
    """As R or a spreadsheet may have left it."""
    return re.sub(r"^x?0*(?=\d)", "", squash(name))


def _disagreement(file: str, absent: list[str], extra: list[str]) -> str:
    others = {_bare(name): name for name in extra}
    near = [
        f"{name!r} ~ {others[match]!r}"
        for name in absent[:8]
        for match in get_close_matches(_bare(name), others, n=1)
    ]
    return (
        f"{file}: the sample sheet and the probe table disagree. Only in the table: "
        f"{listing(absent, 20)}. Only in the sheet: {listing(extra, 20) or 'none'}. "
        + (f"Near matches: {', '.join(near)}. " if near else "")
        + "Correct the names, add rows to the sheet, or leave samples out with --exclude."
    )
