"""Where each probe lies, for data that give only its name."""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cghseg.data.builds import build_in_comments, build_named
from cghseg.data.genome import plain_name
from cghseg.data.names import squash
from cghseg.errors import InputError, listing, warn
from cghseg.options import LOCUS_OPTIONS, ReadOptions
from cghseg.read.blocks import FURTHEST
from cghseg.read.columns.loci import Loci, read_chromosomes, read_loci, read_positions
from cghseg.read.columns.names import LOCUS, PROBE, find_named, unit_in
from cghseg.read.columns.roles import find_roles, is_probe_header
from cghseg.read.containers.table import Table


def is_manifest_header(names: list[str], options: ReadOptions) -> bool:
    squashed = list(map(squash, names))
    has_locus = any(LOCUS.fullmatch(name) or name == "rangegb" for name in squashed)
    return is_probe_header(names, options) or (has_locus and bool(find_named(names, None, PROBE)))


@dataclass(frozen=True)
class Manifest:
    table: Table
    loci: Loci
    name_columns: list[int]  # those that may hold the probes' names, the likeliest first

    @classmethod
    def of(cls, table: Table, options: ReadOptions) -> "Manifest":
        """Of the options, it takes those that say where probes lie."""
        options = ReadOptions(**{name: getattr(options, name) for name in LOCUS_OPTIONS})
        is_named = options.chrom_column or options.position_column
        if is_named and table.header is None:
            raise table.error("it has no header, so its columns cannot be named. Add one.")
        if not is_named and (table.header is None or table.opens_with("chrom", "chromstart")):
            return cls._of_bed(table, options.position_unit or "bp")
        if table.has("rangegb", "rangestart") and not table.has("chr|chrom|chromosome"):
            accessions, start = (table.matching(name)[0] for name in ("rangegb", "rangestart"))
            options = options.or_else(chrom_column=accessions, position_column=start)
        roles = find_roles(table, options)
        if roles.chrom is None or roles.position is None:
            raise table.error(
                f"no chromosomes and positions among {listing(table.header or [], 12)}. "
                "Give --positions a table that has them, or a BED file with the probes' names."
            )
        unit = options.position_unit or unit_in(table.label(roles.position))
        loci = read_loci(table, roles.chrom, roles.position, unit)
        if squash(table.label(roles.chrom)) == "rangegb":  # Its other accessions are of clones.
            names = [plain_name(name) if name.startswith("NC_") else "" for name in loci.chroms]
            chroms, numbers = read_chromosomes(pa.chunked_array([[*names, ""]]))
            loci = Loci(chroms, numbers[loci.chrom], loci.pos)
        named = [i for i in (roles.probe, roles.sample) if i is not None]
        return cls(table, loci, named + roles.others(table)[:12])

    @classmethod
    def _of_bed(cls, table: Table, unit: str) -> "Manifest":
        if table.width < 4 or not table.rows:
            raise table.error("expected chrom, start, end and name, as in a BED file, or a header.")
        table.keep_rows(~pc.match_substring_regex(table.text(0), r"^(track|browser)\b").to_numpy())
        chroms, chrom, start = read_loci(table, 0, 1, unit)
        end = read_positions(table, 2, unit, chrom)
        table.check(end < start, 2, "does not end an interval. Give a BED file, or add a header.")
        return cls(table, Loci(chroms, chrom, np.where(start < 0, -1, start + 1)), [3])

    @property
    def build(self) -> str | None:
        for name in self.table.matching("genomebuild"):  # Illumina's may mix 37, 37.1 and 0.
            cells = pc.unique(self.table.text(self.table.index(name))).to_pylist()
            builds = {build_named(re.sub(r"^(?=\d)", "b", cell)) for cell in cells} - {None}
            if len(builds) == 1:
                return builds.pop()
        return build_in_comments(self.table.preamble)

    def matches(self, names: pa.ChunkedArray) -> tuple[int, int]:
        """The most of these names that any column has, and that column."""
        wanted = pc.unique(names.filter(pc.not_equal(names, "")))
        best = 0, 0
        for column in self.name_columns:
            count = pc.sum(pc.is_in(wanted, pc.unique(self.table.text(column)))).as_py() or 0
            best = max(best, (count, column), key=lambda pair: pair[0])
            if count == len(wanted):
                break
        return best

    def locate(self, names: pa.ChunkedArray, file: str) -> tuple[Loci, list[str]]:
        """The locus of each name, and notes. A name with several loci has none."""
        count, column = self.matches(names)
        if not count:
            raise InputError(
                f"{file}: none of its probes, such as {listing(names[:3].to_pylist())}, is "
                f"named in {self.table.name}. Give --positions the manifest of this very array."
            )
        listed = self.table.text(column).combine_chunks()
        chroms, chrom, pos = self.loci
        key, first = chrom * FURTHEST + pos, pc.index_in(listed, listed).to_numpy()
        ambiguous = np.zeros(len(listed) + 1, bool)
        ambiguous[first[key != key[first]]] = True
        rows = pc.index_in(names, listed).fill_null(-1).to_numpy()
        rows = np.where(pc.equal(names, "").to_numpy(), -1, rows)
        notes = []
        for lost, why in (rows < 0, "not named"), (ambiguous[rows], "given several positions"):
            if lost.any():
                shown = listing(pc.unique(names.filter(lost)).to_pylist(), 3)
                count_lost = f"{lost.sum():,} of {len(rows):,} probes are unmatched"
                reason = f"as they are {why} in {self.table.name}"
                notes.append(warn(f"{file}: {count_lost}, {reason}, and are left out: {shown}."))
        known = (rows >= 0) & ~ambiguous[rows]
        return Loci(chroms, np.where(known, chrom[rows], -1), np.where(known, pos[rows], -1)), notes
