"""Peaks in cohorts whose breakpoints lie anywhere, and in cancers whose drivers are known."""

import numpy as np
import pandas as pd
import pytest

import cghseg
from benchmarks.nulls import random_breakpoints


@pytest.mark.parametrize(
    ("samples", "breakpoints"),
    [(80, 1), (80, 2), (80, 5), (400, 2)],
)
@pytest.mark.slow
def test_four_cohorts_in_which_nothing_recurs_have_two_peaks_at_most(samples, breakpoints):
    tables = (random_breakpoints(samples, breakpoints, seed) for seed in range(4))
    assert sum((cghseg.analyse(table).recurrent["q"] <= 0.05).sum() for table in tables) <= 2


def with_lost_ends(table, carriers, longest):
    """The first tumours have lost the start of chromosome 5, and nothing else of it."""
    names, rng = [f"s{j}" for j in range(carriers)], np.random.default_rng(0)
    rows = [
        (name, 5, start, end, 1 + (end - start) // 10_000, level)
        for name, at in zip(names, rng.integers(longest // 4, longest, carriers))
        for start, end, level in [
            (1, at, -0.5),
            (at + 1, table.query("chrom == 5")["end"].max(), 0),
        ]
    ]
    others = table.query("chrom != 5 or sample not in @names")
    return pd.concat([others, pd.DataFrame(rows, columns=table.columns)])


@pytest.mark.parametrize(("longest", "scale"), [(8_000_000, "focal"), (80_000_000, "broad")])
def test_a_true_peak_at_a_chromosomes_end_is_found(longest, scale):
    peaks = cghseg.analyse(with_lost_ends(random_breakpoints(80, 1, 0), 30, longest)).recurrent
    columns = ["kind", "chrom", "start", "scale", "flag"]
    assert peaks.query("q <= 0.05")[columns].to_numpy().tolist() == [["loss", "5", 1, scale, "ok"]]


def test_q_values_do_not_depend_on_the_order_of_the_samples():
    table = with_lost_ends(random_breakpoints(30, 1, 1), 9, 8_000_000)
    ours, theirs = (cghseg.analyse(rows).recurrent["q"] for rows in (table, table[::-1]))
    assert len(ours) and ours.tolist() == pytest.approx(theirs.tolist(), rel=1e-6, abs=0)


def test_peaks_with_the_same_bounds_have_their_own_names(data):
    folder = data / "faults" / "fourth" / "associate"
    result = cghseg.analyse(folder / "dup.seg.tsv.gz")
    tested = cghseg.associate(result, samples=folder / "dup_sheet.tsv", survival=("os_days", "os"))
    assert tested.associations["event"].is_unique and tested.associations["label"].is_unique
    assert result.events.shape[1] == 2 + len(result.findings.carried)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:Segments overlap")
@pytest.mark.parametrize(("cancer", "gene"), [("blca", "FGFR3"), ("acc", "TERT")])
def test_drivers_near_a_telomere_are_found(data, cancer, gene):
    peaks = cghseg.analyse(data / "segmented" / f"{cancer}.seg.gz", genome="hg19").recurrent
    narrow = peaks.query("q <= 0.05 and flag == 'ok' and kind == 'gain' and end - start < 5e6")
    assert narrow["known_genes"].str.contains(gene).any()


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:Segments overlap")
def test_the_prostates_best_known_deletions_are_whole_and_unflagged(data):
    peaks = cghseg.analyse(data / "segmented" / "prad.seg.gz", genome="hg19").recurrent
    found = peaks.query("q <= 0.05 and flag == 'ok' and scale == 'focal'")
    assert found.query("kind == 'deep_loss' and band == 'q23.31'")["known_genes"].tolist() == [
        "PTEN"
    ]
    assert "TMPRSS2" in found.query("kind == 'loss' and chrom == '21'")["known_genes"].item()


def test_events_of_a_fixed_length_make_no_peak_at_the_ends_of_any_chromosome():
    rng, rows = np.random.default_rng(0), []
    for j in range(400):
        for chrom, length in enumerate(np.linspace(240, 45, 22).astype(int) * 10**6, 1):
            first, last = rng.integers(10**6, 20 * 10**6, 2)
            cuts, levels = [0, first, length - last, length], rng.choice([0, 0.5], 2, p=[0.7, 0.3])
            for before, end, level in zip(cuts, cuts[1:], [levels[0], 0, levels[1]]):
                rows.append((f"s{j}", chrom, before + 1, end, (end - before) // 10_000, level))
    table = pd.DataFrame(rows, columns=["sample", "chrom", "start", "end", "n_probes", "log2"])
    assert cghseg.analyse(table).recurrent.query("q <= 0.05").empty


def test_inherited_deletions_do_not_cut_a_gained_chromosome_into_focal_gains():
    rng, table, rows = np.random.default_rng(0), random_breakpoints(80, 1, 0), []
    names, length = [f"s{j}" for j in range(40)], table.query("chrom == 5")["end"].max()
    for name in names:
        at = rng.integers(2_000_000, 12_000_000)
        cuts = [0, at, at + 20_000, length]
        for before, end, level in zip(cuts, cuts[1:], [0.5, -1.5, 0.5]):
            rows.append((name, 5, before + 1, end, (end - before) // 10_000, level))
    others = table.query("chrom != 5 or sample not in @names")
    result = cghseg.analyse(pd.concat([others, pd.DataFrame(rows, columns=table.columns)]))
    assert set(result.recurrent.query("q <= 0.05 and kind == 'gain'")["scale"]) == {"broad"}
