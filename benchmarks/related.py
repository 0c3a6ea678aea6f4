"""Accuracy on patients' related samples and on tumours with allele frequencies, beside
the peers.
"""

from collections.abc import Iterator

import numpy as np

import cghseg
from benchmarks import real
from benchmarks.harness import DATA, fastest, heading, row, side_by_side
from benchmarks.scoring import DENSE, count_hits, score

WITHIN = 1_000_000  # bases, between a true breakpoint and the one that matches it


def with_alleles(name: str, normal: bool = True) -> cghseg.Cohort:
    stem = DATA / "joint" / name
    germline = f"{stem}.germline.tsv.gz" if normal else None
    return cghseg.read_cohort(f"{stem}.tsv.gz", baf=f"{stem}.baf.tsv.gz", germline_baf=germline)


def allele_scores(name: str, result: cghseg.Result) -> tuple[float, float]:
    """The F1 of the breakpoints, and the share of the genome whose two alleles are both right."""
    truth, key = real.read_table(f"joint/{name}.states.tsv"), ["sample", "chrom"]
    true, found = (
        {at: own["start"].to_numpy()[1:] for at, own in table.groupby(key)}
        for table in (truth, result.segments)
    )
    hits = sum(count_hits(starts, found[at], WITHIN) for at, starts in true.items())
    both = truth.merge(result.copies.dropna(), on=[*key, "major", "minor"])
    right = np.minimum(both["end_x"], both["end_y"]) - np.maximum(both["start_x"], both["start_y"])
    f1 = 2 * hits / sum(map(len, [*true.values(), *found.values()]))
    return f1, right.clip(lower=0).sum() / (truth["end"] - truth["start"]).sum()


def table() -> Iterator[str]:
    peers = real.read_table("joint/peers.tsv").groupby("set")
    yield heading("Sample F1 / RMSE", "`--joint-by`", "Without it", "Best multipcf")
    for name in "illumina_patients_12", "snp_patients_12":
        stem, peer = DATA / "joint" / name, peers.get_group(name)
        cohort = cghseg.read_cohort(f"{stem}.tsv.gz", f"{stem}.samples.tsv")
        truth = real.read_table(f"joint/{name}.truth.tsv.gz")
        scores = [
            score(truth, cghseg.segment(cohort, joint_by=by).smoothed, DENSE)
            for by in ("patient", None)
        ]
        pairs = [
            *((own.sample_f1, own.rmse) for own in scores),
            (peer["sample_f1"].max(), peer["rmse"].min()),
        ]
        yield row(f"`{name}`", *(f"{f1:.3f} / {rmse:.4f}" for f1, rmse in pairs))

    yield heading("Breakpoint F1 / copies right", "With normals", "Without", "Best ASCAT")
    for name in "illumina_alleles_8", "snp_alleles_6":
        peer = peers.get_group(name)
        results = (
            cghseg.ploidy(cghseg.segment(with_alleles(name, normal))) for normal in (True, False)
        )
        pairs = [
            *(allele_scores(name, own) for own in results),
            (peer["breakpoint_f1"].max(), peer["copies_right"].max()),
        ]
        yield row(f"`{name}`", *(f"{f1:.3f} / {right:.3f}" for f1, right in pairs))

    name = "snp_alleles_6"
    plain, both = side_by_side(
        lambda: fastest(
            lambda: cghseg.segment(cghseg.read_cohort(DATA / "joint" / f"{name}.tsv.gz")), 0.1
        )[0],
        lambda: fastest(lambda: cghseg.segment(with_alleles(name)), 0.1)[0],
        budget=5,
    )
    yield f"\nReading and segmenting `{name}` takes {both / plain:.2f} times as long with alleles."
