"""Segments in the forms that other tools accept."""

import re
import shlex
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from cghseg.analysis.findings import Findings
from cghseg.analysis.genes import GeneSegments
from cghseg.data.builds import build_named, contradiction, fitting_builds
from cghseg.data.built_in_annotation import built_in, entrez_numbers
from cghseg.data.genome import HUMAN, chromosome_keys
from cghseg.data.names import slug
from cghseg.data.ratios import paths_of
from cghseg.data.segmented import Segmented
from cghseg.errors import InputError, counted, listing, warn
from cghseg.read.columns.segment_columns import IGV_TYPE
from cghseg.write.folder import publish
from cghseg.write.medicc2 import medicc2_files
from cghseg.write.vcf import vcf_lines
from cghseg.write.wide import gene_lines

SEG_HEADER = "ID\tchrom\tloc.start\tloc.end\tnum.mark\tseg.mean"
GISTIC_GENES = {"hg38": "hg38.UCSC.add_miR.160920.refgene"}  # The others are named by their build.
GISTIC_SPACING = 10_000  # bases between the markers that it makes for itself
SHORT_GAP = 1_000_000  # bases
FORBIDDEN = r'[\t\r\n"]|^[=+@#-]'  # in a sample's name
PORTAL_BUILDS = "hg19", "hg38"
STUDY = "cancer_study_identifier: {study}\n"
PROFILE = f"{STUDY}genetic_alteration_type: COPY_NUMBER_ALTERATION\n"
PORTAL_META = {
    "meta_cna_seg.txt": PROFILE + "datatype: SEG\nreference_genome_id: {build}\n"
    "description: Copy-number segments from cghseg\ndata_filename: data_cna.seg",
    "meta_cna.txt": PROFILE + "datatype: DISCRETE\nstable_id: cna\n"
    "show_profile_in_analysis_tab: true\nprofile_name: Copy-number calls from cghseg\n"
    "profile_description: -2 deep loss, -1 loss, 0 neutral, 1 gain, 2 amplification\n"
    "data_filename: data_cna.txt",
    "case_lists/cases_cna.txt": STUDY + "stable_id: {study}_cna\n"
    "case_list_name: Samples with copy-number data\n"
    "case_list_description: All samples that cghseg called\ncase_list_ids: {cases}",
}
Files = Mapping[str, Iterable[str] | bytes]  # each one's lines, or all its bytes
COLOURS = {
    "deep_loss": "5,48,97",
    "loss": "33,102,172",
    "neutral": "170,170,170",
    "gain": "214,96,77",
    "amplification": "103,0,31",
}


def write_export(
    findings: Findings, to: str, folder: Path, identifier: str, build: str | None, force: bool
) -> list[Path]:
    segmented = findings.segmented
    writers: dict[str, Callable[[], Files]] = {
        "igv": lambda: _igv(segmented),
        "cbioportal": lambda: _cbioportal(segmented, identifier, build),
        "gistic": lambda: _gistic(segmented),
        "bed": lambda: _bed(segmented),
        "vcf": lambda: _vcf(segmented),
        "medicc2": lambda: medicc2_files(findings, _safe_names(segmented)),
        "xlsx": lambda: _xlsx(findings),
    }
    if to not in writers:
        raise InputError(f"--to must be one of {listing(writers)}; got {to!r}.")
    files = writers[to]()
    with publish(folder, to, force, paths_of(segmented.sources), add=True) as new:
        for name, lines in files.items():
            (new / name).parent.mkdir(exist_ok=True)
            with (new / name).open("wb") as file:
                if isinstance(lines, bytes):
                    file.write(lines)
                else:
                    file.writelines(f"{line}\n".encode() for line in lines)
    return [folder / name for name in files]


def _xlsx(findings: Findings) -> Files:
    from cghseg.write.workbook import workbook  # slow to import

    return {"supplementary_tables.xlsx": workbook(findings)}


def _igv(segmented: Segmented) -> Files:
    return {"igv.seg": [IGV_TYPE, SEG_HEADER, *_seg_lines(_zero_based(_segments(segmented)))]}


def _cbioportal(segmented: Segmented, identifier: str, build: str | None) -> Files:
    if not re.fullmatch("[a-z0-9_]+", identifier):
        usable = re.sub("[^a-z0-9_]+", "_", identifier.lower()) or "my_study"
        raise InputError(
            f"cBioPortal takes only lower-case letters, digits and _ in a study's identifier; got "
            f"{identifier!r}. Try --study {usable}."
        )
    forbidden = r"[^A-Za-z0-9_.-]|^-"
    names = [re.sub(forbidden, "_", name) for name in segmented.samples]
    segments = _segments(segmented, forbidden=forbidden)
    segments = _renamed(segments, segmented, {key: key for key in HUMAN}, "cBioPortal")
    build = _portal_build(segmented, build, segments.groupby("chrom")["end"].max().to_dict())
    tables = {**built_in(build, segmented.genome), **segmented.tables}
    genes = GeneSegments.of(segmented.segments, segmented.intervals, tables["genes"])
    symbols, entrez = genes.genes["gene"], entrez_numbers()
    ids = {"Hugo_Symbol": symbols, "Entrez_Gene_Id": [str(entrez.get(g, "")) for g in symbols]}
    calls = gene_lines(replace(genes, genes=pd.DataFrame(ids)), segmented.segments.call, names)
    facts = {"study": identifier, "build": build, "cases": "\t".join(names)}
    return {
        "data_cna.seg": [SEG_HEADER, *_seg_lines(_zero_based(segments))],
        "data_cna.txt": b"".join(calls),
        **{name: [text.format(**facts)] for name, text in PORTAL_META.items()},
    }


def _portal_build(segmented: Segmented, asked: str | None, last: dict[str, int]) -> str:
    """The build for the meta file, if cBioPortal's validator would pass it and the positions."""
    stated = segmented.run.build
    build = build_named(asked) or asked if asked else stated
    lift = "Lift the probes over to hg19 or hg38 with UCSC's liftOver, and run again"
    if build and build not in PORTAL_BUILDS:
        raise InputError(f"cBioPortal takes only hg19 or hg38, not {build!r}. {lift}.")
    if stated and build != stated:
        raise InputError(f"This result is on {stated}, not {build}. {lift}.")
    if reason := contradiction(build or "hg19", last):
        fitting, cure = fitting_builds(last), lift
        if set(fitting) & set(PORTAL_BUILDS):
            cure = "If they are on the other, give it with --genome-build"
        raise InputError(
            f"cBioPortal would reject these segments as {build or 'hg19'}: {reason}. The builds "
            f"that they fit: {listing(fitting) or 'none that is known'}. {cure}."
        )
    if not build:
        warn("The meta file says hg19, which may not be this cohort's build. Give --genome-build.")
    return build or "hg19"


def gistic_command(segmented: Segmented, folder: Path) -> str:
    """With GISTIC's defaults, short events are merged away and busy tumours are dropped."""
    segments = segmented.tables["segments"]
    markers = segments["n_probes"]
    if segmented.ratios is None:
        markers = (segments["end"] - segments["start"]) // GISTIC_SPACING
    shortest = markers[segments["call"] != "neutral"].min()
    joined = 8 if np.isnan(shortest) else int(np.clip(shortest - 1, 1, 8))  # It takes no 0.
    most = max(2500, 2 * int(segments["sample"].value_counts().max()))
    build, out = segmented.run.build or "BUILD", str(folder / "gistic_out")
    words = ["gistic2", "-b", out, "-seg", str(folder / "gistic.seg")]
    if segmented.ratios:
        words += ["-mk", str(folder / "gistic_markers.txt")]
    words += ["-refgene", f"{GISTIC_GENES.get(build, build)}.mat", "-js", str(joined)]
    without_x = int(not segmented.settings.sex_chromosomes)
    words += ["-maxseg", str(most), "-rx", str(without_x), "-broad", "1"]
    return f"{shlex.join(['mkdir', '-p', out])} && {shlex.join(words)}"


def _gistic(segmented: Segmented) -> Files:
    """One marker for each position, and every sample's segments over every marker."""
    keys = chromosome_keys(segmented.genome).values()
    numbers = {key: key for key in keys if key.isdigit()}
    last = max(map(int, numbers), default=22)
    numbers |= {"X": str(max(last, 22) + 1), "Y": str(max(last, 22) + 2)}
    segments = _segments(segmented, _without_gaps(segmented))
    segments = _renamed(segments, segmented, numbers, "GISTIC")
    if segmented.ratios is None:  # GISTIC 2.0.23 then makes markers of its own.
        return {"gistic.seg": [SEG_HEADER, *_seg_lines(segments)]}
    markers = segmented.ratios.probes.table.drop_duplicates(["chrom", "pos"])
    markers = _renamed(markers, segmented, numbers)
    for chrom, rows in segments.groupby("chrom").indices.items():
        positions = markers["pos"][markers["chrom"] == chrom].to_numpy()
        start, end = positions.searchsorted(segments[["start", "end"]].to_numpy()[rows].T)
        segments.iloc[rows, segments.columns.get_loc("n_probes")] = end - start + 1
    loci = zip(markers["chrom"].tolist(), markers["pos"].tolist())
    return {
        "gistic.seg": [SEG_HEADER, *_seg_lines(segments)],
        "gistic_markers.txt": (f"{chrom}_{pos}\t{chrom}\t{pos}" for chrom, pos in loci),
    }


def _bed(segmented: Segmented) -> Files:
    """Sorted BED9, coloured by call, then log2 and call. A twelfth column would mean blocks."""
    rows = _zero_based(_segments(segmented, forbidden=r'[\s"]|^[=+@#-]'))
    rows = rows.sort_values(["chrom", "start", "end"], kind="stable")
    lines = (
        f"{r.chrom}\t{r.start}\t{r.end}\t{r.sample}\t0\t.\t{r.start}\t{r.end}\t"
        f"{COLOURS[r.call]}\t{r.log2:.6f}\t{r.call}"
        for r in rows.itertuples()
    )
    return {"segments.bed": lines}


def _vcf(segmented: Segmented) -> Files:
    """A file for each sample, as its segments have ends of their own."""
    segments = _segments(segmented, forbidden=r"[\t\r\n]")
    sizes = segmented.tables.get("chromosomes")
    unsafe = r"[^\w.|+-]|^[+-]"
    names = {chrom: re.sub(unsafe, "_", name) for chrom, name in _lettered(segmented).items()}
    segments["chrom"] = segmented.tables["segments"]["chrom"].map(names)
    known = {} if sizes is None else dict(zip(sizes["chrom"], sizes["length"]))
    lengths = {names[chrom]: known.get(chrom) for chrom in segmented.intervals.chroms}
    return {
        f"{slug(name, segmented.samples)}.vcf": vcf_lines(name, rows, lengths, segmented.run.build)
        for name, rows in segments.groupby("sample", sort=False)
    }


def _segments(
    segmented: Segmented, table: pd.DataFrame | None = None, forbidden: str = FORBIDDEN
) -> pd.DataFrame:
    """The segments, with _ for what the format forbids in a name. None of them allows quotes.

    Other tools take 0 for neutral, so each level is given relative to its baseline.
    """
    table = segmented.tables["segments"] if table is None else table
    amplitudes = table["log2"] - table.get("baseline", 0)  # Release 1.0.0 had no baselines.
    names = dict(zip(segmented.samples, _safe_names(segmented, forbidden)))
    chroms = table["chrom"].map(_lettered(segmented))
    chroms = chroms.str.replace(r'[\s"]|^[=+@#-]', "_", regex=True)
    return table.assign(sample=table["sample"].map(names), chrom=chroms, log2=amplitudes)


def _lettered(segmented: Segmented) -> dict[str, str]:
    """Each chromosome's name, with X and Y for a code such as 23, which no reference has."""
    keys = chromosome_keys(segmented.genome)
    return {c: re.sub("[0-9]+$", key, c) if key in ("X", "Y") else c for c, key in keys.items()}


def _safe_names(segmented: Segmented, forbidden: str = FORBIDDEN) -> list[str]:
    names = [re.sub(forbidden, "_", name) for name in segmented.samples]
    counts = Counter(names)
    if clashing := [old for old, new in zip(segmented.samples, names) if counts[new] > 1]:
        raise InputError(f"This format cannot tell {listing(clashing)} apart. Rename one of them.")
    if changed := [old for old, new in zip(segmented.samples, names) if old != new]:
        warn(f"This format cannot hold {listing(changed)}, so _ stands for some characters.")
    return names


def _zero_based(segments: pd.DataFrame) -> pd.DataFrame:
    return segments.assign(start=(segments["start"] - 1).clip(0), end=segments["end"].clip(1))


def _renamed(
    table: pd.DataFrame, segmented: Segmented, names: dict[str, str], tool: str = ""
) -> pd.DataFrame:
    """The rows on the chromosomes that a tool knows, under its names for them."""
    keys, lettered = chromosome_keys(segmented.genome), _lettered(segmented)
    keys |= {lettered[chrom]: key for chrom, key in keys.items()}
    known = {chrom: names[key] for chrom, key in keys.items() if key in names}
    kept = table["chrom"].isin(known)
    if not kept.any():
        chroms = listing(segmented.intervals.spans)
        raise InputError(f"{tool} knows none of {chroms}. Use another format.")
    if tool and not kept.all():
        warn(f"{tool} has no chromosome {listing(table['chrom'][~kept].unique())}; left out.")
    return table[kept].assign(chrom=table["chrom"][kept].map(known))


def _without_gaps(segmented: Segmented) -> pd.DataFrame:
    """The segments, and a neutral one wherever a sample has no data.

    Without probes, a short gap is only the space between two, and joins the segment before it.
    """
    table = segmented.tables["segments"].iloc[segmented.segments.row].copy()
    ends = table["end"].to_numpy(copy=True)
    segments, intervals, gaps = segmented.segments, segmented.intervals, []
    for j in np.unique(segments.sample):
        for chrom, span in intervals.spans.items():
            rows = slice(*segments.overlapping(j, np.int64(span.start), np.int64(span.stop)))
            bounds = zip([span.start, *segments.end[rows]], [*segments.first[rows], span.stop])
            for k, (a, b) in enumerate(bounds):
                if a >= b:
                    continue
                start, end = intervals.starts[a], intervals.ends[b - 1]
                if k and segmented.ratios is None and end - start < SHORT_GAP:
                    ends[rows.start + k - 1] = end
                else:
                    gaps.append((segmented.samples[j], chrom, start, end, b - a, 0.0))
    table["end"] = ends
    if not gaps:
        return table
    fill = pd.DataFrame(gaps, columns=["sample", "chrom", "start", "end", "n_probes", "log2"])
    warn(
        f"GISTIC would drop the markers in {counted(len(fill), 'gap')} from every sample, so "
        f"they are given a level of 0 in {listing(fill['sample'].unique())}."
    )
    fill = fill.assign(baseline=0.0)
    table = table.reindex(columns=fill.columns, fill_value=0.0)
    table = pd.concat([table, fill], ignore_index=True)
    order = pd.Index(segmented.samples).get_indexer(table["sample"])
    return table.iloc[np.lexsort([segmented.intervals.rows_within(table).first, order])]


def _seg_lines(segments: pd.DataFrame) -> list[str]:
    rows = segments.itertuples()
    return [f"{r.sample}\t{r.chrom}\t{r.start}\t{r.end}\t{r.n_probes}\t{r.log2:.6f}" for r in rows]
