"""B-allele frequencies: reading them, segmenting with them, and whole copies of each allele."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import cghseg
from benchmarks.related import allele_scores, with_alleles
from tests.builders import frame_of, run_whole_and_by_chromosome

# Major and minor copies, for 500 probes each; two states to a chromosome
STATES = np.array([[1, 1], [2, 0], [1, 1], [1, 0], [2, 1], [1, 1], [2, 2], [1, 1], [1, 1], [1, 1]])


def tumour(purity=0.7, seed=0, name="T"):
    """The log ratios, the frequencies and the normal's frequencies, as wide tables."""
    rng, (major, minor) = np.random.default_rng(seed), STATES.repeat(500, axis=0).T
    total = purity * (major + minor) + 2 * (1 - purity)
    genotype = rng.choice([0, 0.5, 1], len(total))
    fraction = (purity * minor + 1 - purity) / total
    baf = np.where(genotype == 0.5, np.abs(rng.integers(2, size=len(total)) - fraction), genotype)
    columns = (
        np.log2(total / 2) + rng.normal(0, 0.15, len(total)),
        *(
            (own + rng.normal(0, np.where(genotype == 0.5, 0.04, 0.01))).clip(0, 1)
            for own in (baf, genotype)
        ),
    )
    return [frame_of(own[:, None].round(3), 5, [name]) for own in columns]


@pytest.fixture(scope="module")
def tables():
    return tumour()


@pytest.fixture(scope="module")
def expected(tables):
    return cghseg.read_cohort(tables[0], baf=tables[1], germline_baf=tables[2])


@pytest.mark.parametrize("has_normal", [True, False])
def test_states_are_found_with_their_copies(tables, has_normal):
    ratios, baf, germline = tables
    cohort = cghseg.read_cohort(ratios, baf=baf, germline_baf=germline if has_normal else None)
    result = cghseg.ploidy(cghseg.segment(cohort))
    segments, states = result.segments, STATES[:-1]
    assert segments["start"].tolist() == pytest.approx(1000 + 500_000 * np.arange(9), abs=6000)
    assert (segments["allelic_state"] == "balanced").tolist() == [a == b for a, b in states]
    truth = (0.7 * states[:, 1] + 0.3) / (0.7 * states.sum(axis=1) + 0.6)
    assert segments["maf"].tolist() == pytest.approx(truth, abs=0.015)
    assert result.copies[["major", "minor"]].to_numpy().tolist() == states.tolist()
    assert result.ploidy["purity"][0] == pytest.approx(0.7, abs=0.03)
    assert (result.ploidy["confidence"][0] >= 0.8) == has_normal
    lost = result.alterations.query("loh == 1")[["call", "major", "minor"]]
    assert lost.to_numpy().tolist() == [["neutral", 2, 0], ["loss", 1, 0]]


def test_frequencies_are_used_only_when_asked_for(tables, command):
    ratios, baf, _ = tables
    ratios.rename(columns={"T": "T.Log R Ratio"}).assign(**{"T.B Allele Freq": baf["T"]}).to_csv(
        "signal.txt", sep="\t", index=False
    )
    assert "Give --alleles" in command("check", "signal.txt").out
    assert "maf" not in cghseg.segment(cghseg.read_cohort("signal.txt")).segments


def test_an_inherited_run_of_homozygosity_is_not_silently_somatic(tables):
    ratios, baf, germline = (own.copy() for own in tables)
    for own in baf, germline:
        own.loc[4200:4600, "T"] = (tables[2]["T"][4200:4601] > 0.5).astype(float)
    with pytest.warns(cghseg.CghsegWarning, match="may be inherited: 'T 5:4"):
        cghseg.read_cohort(ratios, baf=baf)
    segments = cghseg.segment(cghseg.read_cohort(ratios, baf=baf, germline_baf=germline)).segments
    assert segments.query("chrom == '5'")["allelic_state"].tolist() == ["balanced"]


@pytest.mark.parametrize(
    "columns",
    [
        ("Name", "Chr", "Position", "T.Log R Ratio", "T.B Allele Freq"),
        ("SNP Name", "Chr", "Position", "Log R Ratio", "B Allele Freq"),
        ("ProbeSetName", "Chromosome", "Position", "Log2Ratio (T.cychp)", "BAF (T.cychp)"),
    ],
)
def test_frequencies_beside_the_ratios(tables, expected, columns):
    table = tables[0].assign(baf=tables[1]["T"]).set_axis(columns, axis=1)
    table.assign(**{"Sample ID": "T"} if "SNP Name" in columns else {}).to_csv(
        "array.txt", sep="\t", index=False
    )
    cohort = cghseg.read_cohort("array.txt", alleles=True, germline_baf=tables[2])
    np.testing.assert_array_equal(cohort.baf, expected.baf)


def counts(table):
    alt = (table["T"] * 1000).round().astype(int)
    return zip(table["chrom"], table["pos"] + 7, 1000 - alt, alt)


def test_a_vcf_with_a_tumour_and_its_normal(tables, expected):
    lines = ["##fileformat=VCFv4.2", *(f"##contig=<ID=un{k},length=9>" for k in range(3000))]
    lines.append("#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\tblood\tT")
    for (chrom, pos, *own), (_, _, *normal) in zip(counts(tables[1]), counts(tables[2])):
        cells = "\t".join(f"0/1:{ref},{alt}:9" for ref, alt in (normal, own))
        lines.append(f"chr{chrom}\t{pos}\t.\tA\tC\t.\tPASS\t.\tGT:AD:DP\t{cells}")
    lines.append("chr5\t5000100\t.\tA\tC,G\t.\tPASS\t.\tGT:AD\t1/2:20,20,20\t./.")
    Path("both.vcf").write_text("\n".join(lines) + "\n")
    cohort = cghseg.read_cohort(tables[0], baf="both.vcf", germline_baf="both.vcf")
    np.testing.assert_allclose(cohort.baf, expected.baf)


def test_gatk_counts(tables, expected):
    for name, table in ("T", tables[1]), ("N", tables[2]):
        lines = ["@HD\tVN:1.6", f"@RG\tID:GATKCopyNumber\tSM:{name}"]
        lines.append("CONTIG\tPOSITION\tREF_COUNT\tALT_COUNT\tREF_NUCLEOTIDE\tALT_NUCLEOTIDE")
        lines += ["\t".join(map(str, [*row, "A", "C"])) for row in counts(table)]
        Path(f"{name}.tsv").write_text("\n".join(lines) + "\n")
    cohort = cghseg.read_cohort(tables[0], baf="T.tsv", germline_baf="N.tsv")
    np.testing.assert_allclose(cohort.baf, expected.baf)


def test_many_markers_in_a_bin_give_the_same_states(tables, expected):
    bins = (
        tables[0]
        .groupby(np.arange(5000) // 20)
        .agg({"chrom": "first", "pos": "median", "T": "mean"})
    )
    cohort = cghseg.read_cohort(bins, baf=tables[1], germline_baf=tables[2])
    coarse, fine = (cghseg.segment(own).segments for own in (cohort, expected))
    assert coarse["maf"].tolist() == pytest.approx(fine["maf"].tolist(), abs=0.01)
    assert coarse["n_het"].sum() == fine["n_het"].sum()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda b, g: (b.assign(T=100 * b["T"]), g), "lies from 0 to 1"),
        (
            lambda b, g: (b.rename(columns={"T": "U"}).assign(V=0), g),
            "no allele frequencies for 'T'",
        ),
        (lambda b, g: (b, b), "cannot be its own normal"),
        (lambda b, g: (b, tumour(seed=1)[2]), "not from one person"),
        (lambda b, g: (b, g.assign(pos=g["pos"] + 1)), "no marker in common"),
        (lambda b, g: (b.assign(T=g["T"].round()), None), "no heterozygous marker"),
        (lambda b, g: (None, g), "needs the tumours' frequencies"),
    ],
)
def test_bad_frequencies_are_refused(tables, change, message):
    baf, germline = change(*tables[1:])
    with pytest.raises(cghseg.InputError, match=message):
        cghseg.read_cohort(tables[0], baf=baf, germline_baf=germline)


def test_commands_keep_the_alleles_through_every_folder(tables, command):
    for name, table in zip("rbg", tables):
        table.to_csv(f"{name}.tsv", sep="\t", index=False)
    given = "r.tsv", "--baf", "b.tsv", "--germline-baf", "g.tsv"
    run_whole_and_by_chromosome(command, given, "12345")
    assert Path("whole/segments.tsv").read_text() == Path("merged/segments.tsv").read_text()
    command("ploidy", "merged")
    assert pd.read_csv("merged/copies.tsv", sep="\t")["minor"].tolist() == STATES[:-1, 1].tolist()
    [path] = cghseg.export(result := cghseg.read_result("merged"), "medicc2", "tree")
    assert pd.read_csv(path, sep="\t")["cn_b"].tolist() == STATES[:-1, 1].tolist()
    assert len(cghseg.plot.sample(result, "T").figure.axes) == 2


@pytest.mark.parametrize(
    ("name", "f1", "right"), [("illumina_alleles_8", 0.87, 0.92), ("snp_alleles_6", 0.74, 0.85)]
)
def test_made_up_tumours_from_real_probes(data, name, f1, right):
    found = allele_scores(name, cghseg.ploidy(cghseg.segment(with_alleles(name))))
    assert found[0] >= f1 and found[1] >= right


def test_a_real_exome_agrees_with_ascat_and_facets(data):
    found = cghseg.ploidy(cghseg.segment(with_alleles("stomach_exome"))).ploidy.iloc[0]
    assert 0.84 <= found["purity"] <= 0.97 and found["ploidy"] == pytest.approx(2.1, abs=0.15)
