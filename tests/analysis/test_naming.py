"""Genes and their names, the labels of peaks, and each sample's table of alterations."""

import numpy as np
import pandas as pd
import pytest

import cghseg
from cghseg.analysis.peak_names import leading_peaks
from cghseg.data.built_in_annotation import built_in
from cghseg.data.genome import HUMAN
from cghseg.data.loci import find_locus
from tests.builders import stream_of

COLUMNS = ["ID", "chrom", "loc.start", "loc.end", "num.mark", "seg.mean"]


@pytest.fixture(scope="module")
def named(bladder):
    return cghseg.segment(bladder, genome="hg17", patient="patient")


def test_the_bladders_peaks_are_named_by_their_known_targets(named):
    labels = leading_peaks(named.recurrent)["label"].str.extract(r"\((.*)\)")[0]
    assert set(labels) >= {"CDKN2A", "E2F3", "CCND1", "ERBB2", "RB1"}


def test_counts_of_carriers_agree_with_the_other_tables(bladder):
    result = cghseg.segment(bladder, genome="hg17")
    peak = result.recurrent.query("label == '9p21.3 (CDKN2A)' and kind == 'loss'").iloc[0]
    column = result.events.filter(like="loss_focal_9p21.3").filter(regex="^loss").iloc[:, 0]
    assert peak["n_carriers"] == peak["n_focal_carriers"] == column.sum() < peak["n_all_carriers"]
    assert peak["n_measured"] == column.count()


def test_a_users_list_changes_labels_alone(named):
    listed = stream_of("gene\trole\nMTAP\tTSG\nHER2\toncogene\n")
    before, after = (cghseg.analyse(named, known_genes=own).recurrent for own in (None, listed))
    pd.testing.assert_frame_equal(
        *(own.drop(columns=["label", "known_genes"]) for own in (before, after))
    )
    assert set(after["known_genes"]) == {"", "MTAP", "ERBB2"}


def test_a_gene_is_found_by_its_alias_or_its_absence_is_explained(named, bladder):
    assert find_locus(named.segmented, "her2").gene == "ERBB2"
    with pytest.raises(cghseg.InputError, match="CDKN2A lies on chromosome 9, which this result"):
        find_locus(cghseg.segment(bladder, genome="hg17", chroms=["22"]).segmented, "CDKN2A")


@pytest.mark.parametrize("build", ["hg17", "hg18", "hg19", "hg38"])
def test_genes_have_current_symbols_and_their_true_places(build):
    genes = built_in(build, list(HUMAN))["genes"].set_index("gene")
    assert genes.loc[["NSD3", "PRKN", "KDM6A", "U2AF1"], "chrom"].tolist() == ["8", "6", "X", "21"]
    assert genes.loc[["U2AF1", "CBS"], "start"].min() > 40_000_000
    assert genes["chrom"].get("CD24", "6") == "6"


def one_sample(**options):
    ends = {"1": 249_000_000, "2": 243_000_000, "3": 198_000_000}
    rows = [("P", chrom, 1, end, 9000, 0.0) for chrom, end in ends.items()]
    pieces = (
        (1, 21_899_999, 0),
        (21_900_000, 21_980_000, -2.5),
        (21_980_001, 22_100_000, -3),
        (22_100_001, 100_000_000, 0),
        (120_000_000, 141_000_000, 0.55),
    )
    rows += [("P", "9", start, end, 100, level) for start, end, level in pieces]
    return cghseg.analyse(pd.DataFrame(rows, columns=COLUMNS), genome="hg19", **options)


def test_alterations_join_neighbours_and_give_copies_only_where_known():
    deletion, gain = one_sample().alterations.itertuples()
    assert (deletion.bands, deletion.log2, deletion.known_genes) == (
        "9p21.3",
        -2.75,
        "CDKN2A,CDKN2B",
    )
    assert deletion.iscn == "arr[GRCh37] 9p21.3(21900000_22100000)" and pd.isna(gain.copies)
    assert one_sample(constitutional=True).alterations["iscn"].tolist() == [
        "arr[GRCh37] 9p21.3(21900000_22100000)x0",
        "arr[GRCh37] 9q33.1q34.3(120000000_141000000)x3",
    ]


def test_a_gene_in_a_long_gap_between_different_calls_has_none():
    calls = one_sample().gene_calls.set_index("gene")["P"]
    np.testing.assert_array_equal(calls[["KLF4", "CDKN2A", "NOTCH1"]], [np.nan, -2, 1])


def random_breakpoints(samples, seed, extra=0):
    """Each chromosome has one breakpoint anywhere. So many `extra` tumours lose the end of one."""
    rng, rows = np.random.default_rng(seed), []
    for j in range(samples):
        for chrom, length in enumerate(np.linspace(240e6, 45e6, 22).astype(int), 1):
            at, levels = (
                rng.integers(1e5, length - 1e5),
                rng.choice([0, 0.5, -0.5], 2, p=[0.6, 0.2, 0.2]),
            )
            if chrom == 5 and j < extra:
                at, levels = rng.integers(2e6, 8e6), (-0.5, 0)
            for start, end, level in zip((1, at + 1), (at, length), levels):
                rows.append((f"s{j}", chrom, start, end, 1 + (end - start) // 10_000, level))
    return pd.DataFrame(rows, columns=COLUMNS)


def test_only_a_true_peak_at_a_chromosomes_end_goes_unflagged():
    peaks = cghseg.analyse(random_breakpoints(80, 0, extra=25)).recurrent
    found = peaks.query("q <= 0.05 and flag == 'ok'")
    assert found[["kind", "chrom", "start"]].to_numpy().tolist() == [["loss", "5", 1]]


def test_q_values_do_not_depend_on_the_order_of_the_samples():
    table = random_breakpoints(30, 1, extra=9)
    ours, theirs = (cghseg.analyse(own).recurrent["q"] for own in (table, table[::-1]))
    assert len(ours) and ours.tolist() == pytest.approx(theirs.tolist())


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:Segments overlap")
def test_the_prostates_best_known_deletions_are_whole_and_unflagged(data):
    peaks = cghseg.analyse(data / "segmented" / "prad.seg.gz", genome="hg19").recurrent
    found = peaks.query("q <= 0.05 and flag == 'ok' and scale == 'focal'")
    assert found.query("kind == 'deep_loss' and band == 'q23.31'")["known_genes"].tolist() == [
        "PTEN"
    ]
    assert "TMPRSS2" in found.query("kind == 'loss' and chrom == '21'")["known_genes"].item()
