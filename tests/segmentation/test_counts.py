"""From read counts to calls."""

import numpy as np
import pandas as pd
import pytest

import cghseg
from benchmarks import gc_content
from cghseg.data.gc_content import built_in_gc
from tests.builders import contents, run_whole_and_by_chromosome

CHROMS = "21", "22"
LOST, GONE = (20e6, 25e6), (35.0e6, 35.1e6)  # on chromosome 21: one copy, and both


def copies_at(table):
    starts = table["start"].where(table["chrom"] == "21")
    return np.select([starts.between(*LOST), starts.between(*GONE)], [1, 0], 2)


def sequenced(seed=0):
    """A tumour and a normal in the bins of hg19's table, with biases for GC and mappability."""
    parts = [built_in_gc("hg19").windows[chrom][:4800].assign(chrom=chrom) for chrom in CHROMS]
    table, rng = pd.concat(parts, ignore_index=True), np.random.default_rng(seed)
    rates = (200 * table["mappability"] * np.exp(-40 * (table["gc"] - 0.42) ** 2)).fillna(0)
    counts = {"T": rng.poisson(rates * copies_at(table) / 2), "N": rng.poisson(rates * 3)}
    return table[["chrom", "start", "end"]].assign(**counts)


def captured(normals, seed=0):
    """Targets of unequal widths, whose efficiency varies far more than their counts do."""
    rng = np.random.default_rng(seed)
    starts = np.tile(17_000_000 + 15_000 * np.arange(1500), 2) + rng.integers(1000, size=3000)
    widths = rng.integers(100, 400, len(starts))
    table = pd.DataFrame(
        {"chrom": np.repeat(CHROMS, 1500), "start": starts, "end": starts + widths}
    )
    rates = widths * 2 ** rng.normal(0, 0.8, len(table)) * (rng.random(len(table)) > 0.02)
    columns = {f"N{j}": rng.poisson(rates * rng.uniform(1, 2)) for j in range(normals)}
    return table.assign(T=rng.poisson(rates * copies_at(table) / 2), **columns)


def assert_truth_is_called(result):
    calls = result.alterations.query("sample == 'T'")
    assert calls[["chrom", "call"]].to_numpy().tolist() == [["21", "loss"], ["21", "deep_loss"]]
    assert calls[["start", "end"]].to_numpy() == pytest.approx(np.array([LOST, GONE]), abs=50_000)


def test_gaps_make_no_calls_and_empty_good_bins_are_a_deletion():
    result = cghseg.segment(cghseg.read_cohort(sequenced(), scale="counts"), genome="hg19")
    assert_truth_is_called(result)
    assert set(result.alterations["sample"]) == {"T"} and set(result.quality["flag"]) == {"ok"}
    left_out = np.isnan(result.segmented.ratios.values[0]).sum()
    assert f"Left out {left_out:,} of 9,600 bins: " in " ".join(result.run["notes"])
    assert result.quality["missing"].tolist() == [0, 0]


def test_a_bin_is_weighted_by_the_reads_that_it_should_have():
    table = sequenced()
    cohort = cghseg.read_cohort(table, scale="counts")
    ratios = cghseg.segment(cohort, genome="hg19").segmented.ratios
    kept = np.isfinite(ratios.values[0])
    assert np.corrcoef(ratios.weights[0, kept], table["N"][kept])[0, 1] > 0.9


def test_bins_finer_than_the_table_are_added_up():
    table, rng = sequenced(), np.random.default_rng(0)
    shares = rng.dirichlet(np.full(10, 3), len(table))  # Their own biases, which no table shows
    fine = pd.DataFrame({
        "chrom": table["chrom"].to_numpy().repeat(10),
        "start": (table["start"].to_numpy()[:, None] + 1000 * np.arange(10)).ravel(),
        "T": rng.multinomial(table["T"], shares).ravel(),
    })  # fmt: skip
    result = cghseg.segment(cghseg.read_cohort(fine, scale="counts"), genome="hg19")
    assert result.cohort.counts[:, 0].tolist() == table["T"].tolist()
    assert_truth_is_called(result)


def test_a_last_bin_that_ends_past_its_chromosome_is_left_out():
    starts = 1 + 1_000_000 * np.arange(147)  # Chromosome 8 has 146.4 Mb.
    table = pd.DataFrame({"chrom": "8", "start": starts, "T": [1000] * 146 + [300]})
    result = cghseg.segment(cghseg.read_cohort(table, scale="counts"), genome="hg19")
    assert np.isnan(result.segmented.ratios.values[0, -1])


def test_counts_without_gc_content_bring_a_warning():
    with pytest.warns(cghseg.CghsegWarning, match="Read counts depend on GC content.*--genome"):
        cghseg.segment(cghseg.read_cohort(sequenced(), scale="counts"))


@pytest.mark.parametrize("way", ["one normal", "normals", "reference", "matched"])
def test_normals_take_out_the_efficiency_of_targets(way):
    table = captured(normals=8 if way in ("normals", "reference") else 1)
    cohort = cghseg.read_cohort(table, scale="counts")
    tumour, options = cohort.select(["T"]), {"normals": cohort.select(exclude=["T"])}
    if way == "reference":
        options = {"reference": cghseg.reference(**options, genome="hg19")}
    elif way == "matched":
        sheet, options = pd.DataFrame({"sample": ["T"], "normal": "N0"}), {}
        tumour = cghseg.read_cohort(table, sheet, scale="counts", matched_normal="normal")
    result = cghseg.segment(tumour, genome="hg19", **options)
    assert_truth_is_called(result)
    assert result.quality["noise"].item() < 0.15


def test_counts_do_not_go_with_controls_of_ratios(cohort):
    counts = cghseg.read_cohort(sequenced(), scale="counts")
    with pytest.raises(cghseg.InputError, match="same --scale"):
        cghseg.segment(counts, normals=cohort)
    with pytest.raises(cghseg.InputError, match="same --scale"):
        cghseg.segment(counts, reference=cghseg.reference(cohort))


@pytest.mark.slow
def test_jobs_by_chromosome_give_the_same_folder(command):
    table = captured(normals=3)
    table.iloc[:, :4].to_csv("tumour.tsv", sep="\t", index=False)
    table.drop(columns="T").to_csv("normals.tsv", sep="\t", index=False)
    given = "tumour.tsv", "--normals", "normals.tsv", "--scale", "counts", "--genome", "hg19"
    run_whole_and_by_chromosome(command, given, CHROMS)
    command("merge", *CHROMS, "-o", "merged", "--force")
    assert contents("merged") == contents("whole")
    assert cghseg.read_result("whole").cohort.counts[:, 0].tolist() == table["T"].tolist()


@pytest.mark.parametrize("file", ["low_depth/low.regions.bed.gz", "wig/T1.wig"])
def test_the_genome_of_the_faults_is_found_even_in_rounded_depths(data, file):
    cohort = cghseg.read_cohort(data / "faults" / "fourth" / file, scale="counts")
    changes = cghseg.segment(cohort, genome="hg38").alterations
    expected = ["chr3 loss", "chr5 loss", "chr7 gain", "chr8 gain", "chr13 loss"]
    assert (changes["chrom"] + " " + changes["call"]).tolist() == expected


def test_the_gliomas_known_changes(data):
    changes = cghseg.segment(gc_content.counts("lgg150"), genome="hg19").alterations
    for gene, call in ("EGFR", "amplification"), ("CDKN2A", "deep_loss"):
        assert changes["call"][changes["known_genes"].str.contains(gene)].tolist() == [call]
    lost = changes.query("chrom == '10' and call == 'loss'")
    assert len(lost) <= 3 and (lost["end"] - lost["start"]).sum() > 130e6


@pytest.mark.parametrize(
    ("name", "sample", "least", "most"),
    [
        ("hmmcopy", "normal", 0, 0.015),
        ("ichor", "MBC_315_T2", 0, 0.05),
        ("ichor", "MBC_315", 0.2, 1),
        ("hcc1143", "HCC1143", 0.4, 1),
        ("lgg150", "LGG150", 0.25, 0.35),
    ],
)
def test_real_counts_are_called_rightly_and_are_no_noisier_than_after_loess(
    data, name, sample, least, most
):
    share = gc_content.share_called(gc_content.counts(name), sample, gc_content.COUNTS[name])
    ours, after_loess = gc_content.noises(name, sample)
    assert least <= share <= most and ours <= after_loess
