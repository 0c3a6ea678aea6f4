"""Where each probe lies, for data that give only its name."""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cghseg.data.builds import build_named
from cghseg.data.names import squash
from cghseg.errors import InputError, listing, warn
from cghseg.read.blocks import FURTHEST
from cghseg.read.columns.names import LOCUS, PROBE, find_named, unit_in
from cghseg.read.columns.places import Places, read_chromosomes, read_places, read_positions
from cghseg.read.columns.roles import find_roles, is_probe_header
from cghseg.read.containers.table import Table
from cghseg.read.options import ReadOptions

# RefSeq's accessions of the human chromosomes, as in GEO's RANGE_GB
ACCESSION = r"^NC_0000(?P<number>0[1-9]|1[0-9]|2[0-4])(?:\.[0-9]+)?$"


def is_manifest_header(names: list[str]) -> bool:
    squashed = list(map(squash, names))
    has_locus = any(LOCUS.fullmatch(name) or name == "rangegb" for name in squashed)
    return is_probe_header(names, ReadOptions()) or (
        has_locus and bool(find_named(names, None, PROBE))
    )


@dataclass(frozen=True)
class Manifest:
    table: Table
    places: Places
    name_columns: list[int]  # those that may hold the probes' names, the likeliest first

    @classmethod
    def of(cls, table: Table) -> "Manifest":
        if table.header is None or table.opens_with("chrom", "chromstart"):
            return cls._of_bed(table)
        if table.has("rangegb", "rangestart") and not table.has("chr|chrom|chromosome"):
            accessions, start = (
                table.index(table.matching(n)[0]) for n in ("rangegb", "rangestart")
            )
            numbers = pc.struct_field(pc.extract_regex(table.text(accessions), ACCESSION), "number")
            chroms, chrom = read_chromosomes(numbers.fill_null(""))
            chroms = [{"23": "X", "24": "Y"}.get(name, name) for name in chroms]
            return cls(table, Places(chroms, chrom, read_positions(table, start, "bp", chrom)), [0])
        roles = find_roles(table, ReadOptions())
        if roles.chrom is None or roles.position is None:
            raise InputError(
                f"{table.name}: no chromosomes and positions among {listing(table.header, 12)}. "
                "Give --positions a table that has them, or a BED file with the probes' names."
            )
        places = read_places(
            table, roles.chrom, roles.position, unit_in(table.label(roles.position))
        )
        named = [i for i in (roles.probe, roles.sample) if i is not None]
        return cls(table, places, named + roles.others(table)[:12])

    @classmethod
    def _of_bed(cls, table: Table) -> "Manifest":
        if table.width < 4 or not table.rows:
            raise InputError(
                f"{table.name}: expected chrom, start, end and name, as in a BED file, or a header."
            )
        table.keep_rows(~pc.match_substring_regex(table.text(0), r"^(track|browser)\b").to_numpy())
        chroms, chrom, start = read_places(table, 0, 1, "bp")
        end = read_positions(table, 2, "bp", chrom)
        if (bad := end < start).any():
            raise table.refuse(
                bad.argmax(), 2, "does not end an interval. Give a BED file, or add a header."
            )
        return cls(table, Places(chroms, chrom, np.where(start < 0, -1, start + 1)), [3])

    @property
    def build(self) -> str | None:
        stated = [
            line.partition("=")[2] for line in self.table.preamble if "genome-version=" in line
        ]
        for name in self.table.matching("genomebuild"):
            builds = set(pc.unique(self.table.text(self.table.index(name))).to_pylist()) - {"", "0"}
            stated += [re.sub(r"^(?=\d)", "b", build) for build in builds if len(builds) == 1]
        return next(filter(None, map(build_named, stated)), None)

    def matches(self, names: pa.ChunkedArray) -> tuple[int, int]:
        """The most of these names that any column has, and that column."""
        wanted = pc.unique(names.filter(pc.not_equal(names, "")))
        best = 0, 0
        for column in self.name_columns:
            count = pc.sum(pc.is_in(wanted, pc.unique(self.table.text(column)))).as_py() or 0
            best = max(best, (count, column), key=lambda found: found[0])
            if count == len(wanted):
                break
        return best

    def locate(self, names: pa.ChunkedArray, file: str) -> tuple[Places, list[str]]:
        """The place of each name, and notes. A name with several places has none."""
        count, column = self.matches(names)
        if not count:
            raise InputError(
                f"{file}: none of its probes, such as {listing(names[:3].to_pylist())}, is "
                f"named in {self.table.name}. Give --positions the manifest of this very array."
            )
        own = self.table.text(column).combine_chunks()
        chroms, chrom, pos = self.places
        key, first = chrom * FURTHEST + pos, pc.index_in(own, own).to_numpy()
        unsure = np.zeros(len(own) + 1, bool)
        unsure[first[key != key[first]]] = True
        rows = pc.index_in(names, own).fill_null(-1).to_numpy()
        rows = np.where(pc.equal(names, "").to_numpy(), -1, rows)
        notes = []
        for lost, why in (rows < 0, "not named"), (unsure[rows], "given several places"):
            if lost.any():
                shown = listing(pc.unique(names.filter(lost)).to_pylist(), 3)
                count = int(lost.sum())
                notes.append(
                    warn(
                        f"{file}: {count:,} of {len(rows):,} probes are unmatched, as they are "
                        f"{why} in {self.table.name}, and are left out: {shown}."
                    )
                )
        known = (rows >= 0) & ~unsure[rows]
        return Places(
            chroms, np.where(known, chrom[rows], -1), np.where(known, pos[rows], -1)
        ), notes
