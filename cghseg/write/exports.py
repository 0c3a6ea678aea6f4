"""Segments in the forms that other tools accept."""

import re
import shlex
from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np
import pandas as pd

from cghseg.data.builds import build_named, contradiction, fitting_builds
from cghseg.data.genome import chromosome_keys
from cghseg.data.segmented import Segmented
from cghseg.errors import InputError, counted, listing, warn
from cghseg.write.folder import publish

SEG_HEADER = "ID\tchrom\tloc.start\tloc.end\tnum.mark\tseg.mean"
HUMAN = [*map(str, range(1, 23)), "X", "Y"]
PORTAL_BUILDS = "hg19", "hg38"
COLOURS = {
    "deep_loss": "5,48,97",
    "loss": "33,102,172",
    "neutral": "170,170,170",
    "gain": "214,96,77",
    "amplification": "103,0,31",
}


def write_export(
    study: Segmented, to: str, folder: Path, *, identifier: str, build: str | None, force: bool
) -> list[Path]:
    writers: dict[str, Callable[[], dict[str, Iterable[str]]]] = {
        "igv": lambda: _igv(study),
        "cbioportal": lambda: _cbioportal(study, identifier, build),
        "gistic": lambda: _gistic(study),
        "bed": lambda: _bed(study),
    }
    if to not in writers:
        raise InputError(f"--to must be one of {listing(writers)}; got {to!r}.")
    files = writers[to]()
    with publish(folder, to, force, study.ratios.paths, add=True) as new:
        for name, lines in files.items():
            with (new / name).open("w", encoding="utf-8", newline="") as file:
                file.writelines(line + "\n" for line in lines)
    return [folder / name for name in files]


def _igv(study: Segmented) -> dict[str, Iterable[str]]:
    return {
        "igv.seg": ["#type=COPY_NUMBER", SEG_HEADER, *_seg_lines(_zero_based(_segments(study)))]
    }


def _cbioportal(study: Segmented, identifier: str, build: str | None) -> dict[str, Iterable[str]]:
    if not re.fullmatch("[a-z0-9_]+", identifier):
        usable = re.sub("[^a-z0-9_]+", "_", identifier.lower()) or "my_study"
        raise InputError(
            f"cBioPortal takes only lower-case letters, digits and _ in a study's identifier; got "
            f"{identifier!r}. Try --study {usable}."
        )
    segments = _segments(study, forbidden=r"[^A-Za-z0-9_.-]|^-")
    segments = _renamed(segments, study, {key: key for key in HUMAN}, "cBioPortal")
    build = _portal_build(study, build, segments.groupby("chrom")["end"].max().to_dict())
    meta = {
        "cancer_study_identifier": identifier,
        "genetic_alteration_type": "COPY_NUMBER_ALTERATION",
        "datatype": "SEG",
        "reference_genome_id": build,
        "description": "Copy-number segments from cghseg",
        "data_filename": "data_cna.seg",
    }
    return {
        "data_cna.seg": [SEG_HEADER, *_seg_lines(_zero_based(segments))],
        "meta_cna_seg.txt": [f"{key}: {value}" for key, value in meta.items()],
    }


def _portal_build(study: Segmented, asked: str | None, last: dict[str, int]) -> str:
    """The build for the meta file, if cBioPortal's validator would pass it and the positions."""
    stated = study.run.get("genome_build")
    build = build_named(asked) or asked if asked else stated
    lift = "Lift the probes over to hg19 or hg38 with UCSC's liftOver, and run again"
    if build and build not in PORTAL_BUILDS:
        raise InputError(f"cBioPortal takes only hg19 or hg38, not {build!r}. {lift}.")
    if stated and build != stated:
        raise InputError(f"This result is on {stated}, not {build}. {lift}.")
    if reason := contradiction(build or "hg19", last):
        fitting = fitting_builds(last)
        cure = (
            "If they are on the other, give it with --genome-build"
            if set(fitting) & set(PORTAL_BUILDS)
            else lift
        )
        raise InputError(
            f"cBioPortal would reject these segments as {build or 'hg19'}: {reason}. The builds "
            f"that they fit: {listing(fitting) or 'none that is known'}. {cure}."
        )
    if not build:
        warn("The meta file says hg19, which may not be this cohort's build. Give --genome-build.")
    return build or "hg19"


def gistic_command(study: Segmented, folder: Path) -> str:
    """With GISTIC's defaults, short events are merged away and busy tumours are dropped."""
    segments = study.tables["segments"]
    shortest = segments["n_probes"][segments["call"] != "neutral"].min()
    joined = 8 if np.isnan(shortest) else min(int(shortest) - 1, 8)
    most = max(2500, 2 * int(segments["sample"].value_counts().max()))
    files = (
        shlex.quote(str(folder / name))
        for name in ("gistic_out", "gistic.seg", "gistic_markers.txt")
    )
    return "gistic2 -b {} -seg {} -mk {} -refgene {}.mat -js {} -maxseg {} -rx {} -broad 1".format(
        *files,
        study.run.get("genome_build") or "BUILD",
        joined,
        most,
        int(not study.settings.sex_chromosomes),
    )


def _gistic(study: Segmented) -> dict[str, Iterable[str]]:
    """One marker for each position, and every sample's segments over every marker."""
    keys = chromosome_keys(study.genome).values()
    numbers = {key: key for key in keys if key.isdigit()}
    last = max(map(int, numbers), default=22)
    numbers |= {"X": str(max(last, 22) + 1), "Y": str(max(last, 22) + 2)}
    segments = _renamed(_segments(study, _without_gaps(study)), study, numbers, "GISTIC")
    markers = study.probes.table.drop_duplicates(["chrom", "pos"])
    markers = _renamed(markers, study, numbers)
    for chrom, rows in segments.groupby("chrom").indices.items():
        positions = markers["pos"][markers["chrom"] == chrom].to_numpy()
        start, end = (
            positions.searchsorted(segments[c].to_numpy()[rows]) for c in ("start", "end")
        )
        segments.iloc[rows, segments.columns.get_loc("n_probes")] = end - start + 1
    places = zip(markers["chrom"].tolist(), markers["pos"].tolist())
    return {
        "gistic.seg": [SEG_HEADER, *_seg_lines(segments)],
        "gistic_markers.txt": (f"{chrom}_{pos}\t{chrom}\t{pos}" for chrom, pos in places),
    }


def _bed(study: Segmented) -> dict[str, Iterable[str]]:
    """Sorted BED9, coloured by call, then log2 and call. A twelfth column would mean blocks."""
    rows = _zero_based(_segments(study, forbidden=r'[\s"]|^[=+@#-]'))
    rows = rows.sort_values(["chrom", "start", "end"], kind="stable")
    return {
        "segments.bed": (
            f"{r.chrom}\t{r.start}\t{r.end}\t{r.sample}\t0\t.\t{r.start}\t{r.end}\t"
            f"{COLOURS[r.call]}\t{r.log2:.6f}\t{r.call}"
            for r in rows.itertuples()
        )
    }


def _segments(
    study: Segmented, table: pd.DataFrame | None = None, forbidden: str = r'[\t\r\n"]|^[=+@#-]'
) -> pd.DataFrame:
    """The segments, with _ for what the format forbids in a name. None of them allows quotes."""
    table = study.tables["segments"] if table is None else table
    names = {name: re.sub(forbidden, "_", name) for name in study.samples}
    if changed := [name for name in names if names[name] != name]:
        if len(set(names.values())) < len(names):
            raise InputError(
                f"This format cannot tell {listing(changed)} from other names. Rename them."
            )
        warn(f"This format cannot hold {listing(changed)}, so _ stands for some characters.")
    chroms = table["chrom"].str.replace(r'[\s"]|^[=+@#-]', "_", regex=True)
    return table.assign(sample=table["sample"].map(names), chrom=chroms)


def _zero_based(segments: pd.DataFrame) -> pd.DataFrame:
    return segments.assign(
        start=np.maximum(segments["start"] - 1, 0), end=np.maximum(segments["end"], 1)
    )


def _renamed(
    table: pd.DataFrame, study: Segmented, names: dict[str, str], tool: str = ""
) -> pd.DataFrame:
    """The rows on the chromosomes that a tool knows, under its names for them."""
    known = {own: names[key] for own, key in chromosome_keys(study.genome).items() if key in names}
    kept = table["chrom"].isin(known)
    if not kept.any():
        raise InputError(f"{tool} knows none of {listing(study.probes.spans)}. Use another format.")
    if tool and not kept.all():
        warn(f"{tool} has no chromosome {listing(table['chrom'][~kept].unique())}; left out.")
    return table[kept].assign(chrom=table["chrom"][kept].map(known))


def _without_gaps(study: Segmented) -> pd.DataFrame:
    """The segments, and a neutral one wherever a sample has no data."""
    stretches, gaps = study.steps.stretches, np.isnan(study.steps.levels)
    sample, stretch = np.nonzero(gaps & ~gaps.all(axis=1, keepdims=True))
    if not len(sample):
        return study.tables["segments"]
    names = np.array(study.samples, object)[sample]
    fill = stretches.iloc[stretch].assign(sample=names, log2=0.0)
    apart = (fill["chrom"] != fill["chrom"].shift()) | (
        np.diff(stretch + sample * gaps.size, prepend=-2) > 1
    )
    how = {
        "sample": "first",
        "chrom": "first",
        "start": "min",
        "end": "max",
        "n_probes": "sum",
        "log2": "first",
    }
    fill = fill.groupby(apart.cumsum().to_numpy()).agg(how)
    warn(
        f"GISTIC would drop the markers in {counted(len(fill), 'gap')} from every sample, so "
        f"they are given a level of 0 in {listing(dict.fromkeys(names))}."
    )
    table = pd.concat([study.tables["segments"][list(how)], fill], ignore_index=True)
    order = pd.Index(study.samples).get_indexer(table["sample"])
    return table.iloc[np.lexsort([study.probes.rows_within(table).first, order])]


def _seg_lines(segments: pd.DataFrame) -> list[str]:
    rows = segments.itertuples()
    return [f"{r.sample}\t{r.chrom}\t{r.start}\t{r.end}\t{r.n_probes}\t{r.log2:.6f}" for r in rows]
