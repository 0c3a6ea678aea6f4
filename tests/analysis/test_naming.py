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
    assert set(labels) >= {"CDKN2A", "E2F3", "CCND1", "ERBB2"}
    # The losses of RB1 are so long that they could meet by chance, so its peak is a weak one.
    assert named.recurrent.query("flag == 'ok'")["label"].str.contains("RB1").any()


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
