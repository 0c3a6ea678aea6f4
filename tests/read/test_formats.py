import numpy as np
import pytest

from cghseg import CghsegWarning, segment
from tests.builders import frame_of, noise, read_text


def rows(cohort):
    return cohort.to_frame().round(6).fillna(99).to_numpy().tolist()


def test_curie():
    cohort = read_text(
        "BAC,Chromosome,Position,1-2_log2ratio,1-2_GNL,1-2_Outlier\nb,24,7,,,\na,23,5,-0.5,-1,0\n"
    )
    assert rows(cohort) == [["a", "X", 5, -0.5], ["b", "Y", 7, 99]]
    assert cohort.samples["sample"].tolist() == ["1-2"]


def test_gflseg():
    cohort = read_text("  2.1e+01  2.0e+06  2.1e+06  3.5e-02  -1.0e-01\n")
    assert rows(cohort) == [["21:2000000", "21", 2_000_000, 0.035, -0.1]]


def test_cnvkit():
    cohort = read_text(
        "chromosome\tstart\tend\tgene\tdepth\tlog2\n"
        "chr1\t0\t90\tA\t3.1\t-0.2\nchr1\t50\t99\tA\t0\t-20\n"
    )
    assert rows(cohort) == [["chr1:1", "chr1", 1, -0.2], ["chr1:51", "chr1", 51, 99]]


@pytest.mark.parametrize(("line", "pos"), [("", 11), ("#track coords=1\n", 10)])
def test_igv(line, pos):
    cohort = read_text(f"{line}Chromosome\tStart\tEnd\tFeature\tA\tB\n1\t10\t20\tp\t4\t1\n")
    assert rows(cohort) == [["p", "1", pos, 1, -1]]


def test_qdnaseq():
    cohort = read_text("feature\tchromosome\tstart\tend\tA\tB\tC\n1:1-9\t1\t1\t9\t-1022\t\t-0.1\n"
                       "1:10-19\t1\t10\t19\t0.1\t0.2\t0.3\n")  # fmt: skip
    assert rows(cohort) == [["1:1-9", "1", 1, 99, 99, -0.1], ["1:10-19", "1", 10, 0.1, 0.2, 0.3]]


def test_agilent():
    spots = ["1 c c 2 0", "0 b chr2:0090-0099 1 1", "0 u unmapped 1 0"]
    spots += [f"0 a chr1:0050-0059 {ratio} 0" for ratio in (-1, 1, 3)]
    text = "FEPARAMS Grid_GenomicBuild\nDATA hg18\n*\n"
    text += "FEATURES ControlType ProbeName SystematicName LogRatio gIsSaturated\n"
    text += "".join(f"DATA {spot}\n" for spot in spots)
    cohort = read_text(text.replace(" ", "\t"), tumour_dye="green")
    assert rows(cohort) == [["a", "chr1", 50, -3.321928], ["b", "chr2", 90, 99]]


@pytest.mark.parametrize(
    "order",
    [
        "chr1 chr2 chr10 chrX chrY chrM chrUn_gl000220",
        "1 2 22 23 24 MT GL000192.1",
        "2L 2R 3L 4 X",
        "chrI chrII chrIV chrV chrIX chrX chrXI chrM",
        "1 23 24 38 X",
    ],
)
def test_chromosomes_keep_their_names_and_sort_naturally(order):
    lines = [f"{name},5,-0.1\n" for name in sorted(order.split(), reverse=True)]
    assert read_text("chrom,pos,A\n" + "".join(lines)).probes["chrom"].tolist() == order.split()


def test_unsorted_repeated_and_unmapped_probes():
    cohort = read_text(
        "probe,chrom,pos,A\nd,1,9,.4\nb,chr1,5,-.2\nu,NA,3,1\na,1,5,.1\nv,1,,1\nw,0,0,1\na,1,7,.3\n"
    )
    assert rows(cohort) == [
        ["a", "1", 5, 0.1],
        ["b", "1", 5, -0.2],
        ["a", "1", 7, 0.3],
        ["d", "1", 9, 0.4],
    ]
    assert "given.txt: 3 unmapped probes dropped." in cohort.notes


def test_no_signal_is_counted_and_kept_out_of_the_levels():
    values = noise(40, 2)
    values[[3, 9, 20, 30], 0] = np.inf, -np.inf, -20, -1022
    cohort = read_text(frame_of(values).to_csv(index=False))
    assert any("3 values standing for no signal" in note for note in cohort.notes)
    [row, _] = segment(cohort, method="paper", n_breakpoints=0).segments.itertuples()
    assert (row.log2, row.n_observed) == (
        pytest.approx(values[:, 0][abs(values[:, 0]) < 9].mean()),
        36,
    )


def test_a_sample_with_no_value_is_reported():
    with pytest.warns(CghsegWarning, match="No value at all for 'B'"):
        read_text("chrom,pos,A,B\n1,1,-0.1,NA\n1,2,0.1,NA\n")


def test_check_says_what_was_understood(command, inputs, cohort):
    cohort.to_frame().assign(end=cohort.probes["pos"] + 59).to_csv("probes.tsv", index=False)
    said = command("check", *inputs).out
    for phrase in (
        *("wide table (comma-separated text)", "position: pos", "ignored: annotation: end"),
        *("400 probes on 4 chromosomes", "Ta (4), T1 (4), T2+ (4)"),
        f"sim01      {np.isnan(cohort.values[:, 0]).mean():.1%}   0.",
    ):
        assert phrase in said
    assert "ignored the columns 'end'" in command("run", *inputs, "--no-plots", "-o", "out").err
