"""Findings from segments alone, the tables for the next analysis, and whole copies."""

import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import cghseg
from cghseg.data.builds import chromosomes_of
from tests.builders import read_tsv, stream_of

LENGTHS = {str(k): chromosomes_of("hg19")[str(k)].length for k in range(1, 23)}
ERBB2 = 37_844_000, 37_887_000
COLUMNS = ["ID", "chrom", "loc.start", "loc.end", "num.mark", "seg.mean"]


def seg_file(rows):
    rows = [(name, chrom, a, b, 1 + (b - a) // 5000, level) for name, chrom, a, b, level in rows]
    return pd.DataFrame(rows, columns=COLUMNS)


@pytest.fixture(scope="module")
def amplified():
    """Twenty tumours, of which the first eight amplify ERBB2, and the last lacks chromosome 17."""
    rng, rows = np.random.default_rng(0), []
    for j in range(20):
        for chrom, length in LENGTHS.items():
            if chrom == "17" and j < 8:
                a, b = ERBB2[0] - rng.integers(10**5, 10**6), ERBB2[1] + rng.integers(10**5, 10**6)
                pieces = (1, a - 1, 0.01), (a, b, 2.0), (b + 1, length, -0.01)
                rows += [(f"t{j}", chrom, *piece) for piece in pieces]
            elif (chrom, j) != ("17", 19):
                rows.append((f"t{j}", chrom, 1, length, rng.normal(0, 0.01)))
    return cghseg.analyse(seg_file(rows), genome="hg19")


def test_a_peak_names_its_gene_and_band_and_its_carriers_are_the_events(amplified):
    peak = amplified.recurrent.query("kind == 'amplification'").iloc[0]
    assert (peak["scale"], peak["flag"], peak["n_carriers"]) == ("focal", "ok", 8)
    assert "ERBB2" in peak["genes"] and peak["band"] == "q12" and peak["q"] < 1e-6
    states = amplified.events.iloc[:, -1].to_numpy(float, na_value=np.nan)
    np.testing.assert_array_equal(states, [1] * 8 + [0] * 11 + [np.nan])


def test_a_gene_takes_its_level_and_is_empty_without_data(amplified):
    amplified.write("out", smoothed_tsv=False)
    levels, calls = (
        read_tsv(f"out/{name}.tsv").set_index("gene").loc["ERBB2"]
        for name in ("genes", "gene_calls")
    )
    assert (levels["t0"], calls["t0"], calls["t10"]) == (2, 2, 0)
    assert pd.isna(levels["t19"]) and pd.isna(calls["t19"])
    assert cghseg.read_result("out").segments.equals(amplified.segments)


def test_bcftools_reads_the_vcf(amplified, program):
    cghseg.export(amplified, "vcf", "exported")
    query = program("bcftools"), "query", "-f", "%POS %INFO/END %ALT", "exported/t0.vcf"
    done = subprocess.run(query, capture_output=True, text=True, check=True)
    event = amplified.segments.query("sample == 't0' and call != 'neutral'").iloc[0]
    assert (done.stdout.strip(), done.stderr) == (f"{event.start - 1} {event.end} <DUP>", "")


def test_cbioportal_gets_the_calls_by_gene(amplified):
    cghseg.export(amplified, "cbioportal", "exported", study="s")
    assert read_tsv("exported/data_cna.txt").set_index("Hugo_Symbol")["t0"]["ERBB2"] == 2
    assert "data_cna.txt" in Path("exported/meta_cna.txt").read_text()


def test_what_needs_probes_says_so(amplified):
    with pytest.raises(cghseg.InputError, match="probes"):
        cghseg.plot.chromosome(amplified, "17")


def test_the_shorter_of_two_overlapping_segments_holds_and_a_missing_level_is_no_data():
    text = "ID chrom loc.start loc.end seg.mean\na 1 1 900 0.1\na 1 301 400 -1\na 2 1 900 NA\n"
    with pytest.warns(cghseg.CghsegWarning, match="overlap"):
        table = cghseg.read_segments(stream_of(text)).table
    expected = [[1, 300, 0.1], [301, 400, -1], [401, 900, 0.1]]
    assert table[["start", "end", "log2"]].to_numpy().tolist() == expected


@pytest.mark.filterwarnings("ignore::cghseg.CghsegWarning")
@pytest.mark.parametrize("name", ["igv_gbm.seg", "gatk_modelFinal.seg.gz"])
def test_other_tools_segments_are_analysed_and_not_run(data, name):
    assert len(cghseg.analyse(data / "formats" / name).segments) > 20
    with pytest.raises(cghseg.InputError, match="cghseg analyse"):
        cghseg.read_cohort(data / "formats" / name)


def test_new_labels_give_the_peaks_of_a_run_with_them(command, inputs):
    command("run", inputs[0], "--no-plots", "-o", "plain")
    command("run", *inputs, "--no-plots", "-o", "staged")
    command("analyse", "plain", *inputs[1:], "--no-plots", "-o", "relabelled")
    assert len(read_tsv("staged/cohort_recurrent.tsv"))
    for name in "recurrent.tsv", "cohort_recurrent.tsv", "arms.tsv":
        assert Path("relabelled", name).read_bytes() == Path("staged", name).read_bytes()


def test_purity_ploidy_and_copies_are_recovered_and_a_flat_genome_gets_none(command):
    rng, rows = np.random.default_rng(0), []
    copies = np.array([2, 3, 2, 1, 2, 4, 2, 2, 1, 3, 2] * 2)
    ploidy = np.average(copies, weights=list(LENGTHS.values()))
    for name, purity in {"pure": 0.9, "mixed": 0.5, "flat": 0}.items():
        levels = np.log2(1 + purity * (copies - 2) / 2) + rng.normal(0, 0.005, 22)
        rows += [(name, chrom, 1, end, own) for (chrom, end), own in zip(LENGTHS.items(), levels)]
    cghseg.analyse(seg_file(rows)).write("out")
    before = Path("out/segments.tsv").read_bytes()
    command("ploidy", "out", "--compression", 1)
    command("plot", "out", "--sample", "mixed")
    found = read_tsv("out/ploidy.tsv").set_index("sample")
    np.testing.assert_allclose(found["purity"], [0.9, 0.5, np.nan], atol=0.04)
    np.testing.assert_allclose(found["ploidy"], [ploidy, ploidy, np.nan], atol=0.1)
    assert read_tsv("out/copies.tsv").query("sample == 'mixed'")["copies"].tolist() == list(copies)
    assert Path("out/segments.tsv").read_bytes() == before
    assert Path("out/figures/ploidy_mixed.png").exists()


def test_our_own_segments_are_read_whatever_the_order_and_case_of_their_columns(result):
    columns = ["sample", "chrom", "start", "end", "log2", "log2_se"]
    changed = result.segments.iloc[:, ::-1].rename(columns=str.upper)
    found, expected = (
        table[columns].sort_values(columns, ignore_index=True)
        for table in (cghseg.read_segments(changed).table, result.segments)
    )
    pd.testing.assert_frame_equal(found, expected, check_dtype=False)
