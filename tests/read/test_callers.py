"""The segments of common callers, and the sample sheets of the portals, as they come."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import cghseg
from cghseg.write.exports import gistic_command
from tests.builders import stream_of

# One pure tumour, with a gain of chromosome 8 and a loss of chromosome 9
COPIES = {chrom: {8: 3, 9: 1}.get(chrom, 2) for chrom in range(1, 13)}
DIALECTS = {
    "T1.segments.txt": (
        "sample chr startpos endpos nMajor nMinor",
        "T1 {c} 1 9000000 {major} {minor}",
    ),
    "T1.copynumber.caveman.csv": ("", "{c},{c},1,9000000,2,1,{n},{minor}"),
    "gdc.txt": (
        "GDC_Aliquot Chromosome Start End Copy_Number Major_Copy_Number",
        "T1 {c} 1 9000000 {n} {major}",
    ),
    "T1.purple.cnv.somatic.tsv": (
        "chromosome start end copyNumber bafCount",
        "{c} 1 9000000 {n}.02 9",
    ),
    "T1_segments.txt": (
        "chromosome start.pos end.pos depth.ratio N.ratio CNt",
        "{c} 1 9000000 {ratio} 900 {n}",
    ),
    "T1.segtab.txt": (
        "sample Chromosome Start.bp End.bp n_probes copy_ratio modal_cn",
        "T1 {c} 1 9000000 900 0.5 {n}",
    ),
    "T1.seg": (
        "sample chr start end event copy.number bins median",
        "T1 {c} 1 9000000 NEUT 2 900 {log}",
    ),
    "T1_segments.bed": ("chr start end ratio zscore", "{c} 1 9000000 {log} 0.1"),
    "multipcf.tsv": ("chrom arm start.pos end.pos n.probes T1", "{c} p 1 9000000 900 {log}"),
}


def lines(header, row):
    cells = (
        {"c": c, "n": n, "minor": n // 2, "major": n - n // 2, "ratio": n / 2}
        for c, n in COPIES.items()
    )
    rows = [row.format(**own, log=round(0.8 * np.log2(own["ratio"]), 3)) for own in cells]
    return "\n".join([header, *rows]).strip().replace(" ", "\t") + "\n"


def events(result):
    return result.alterations[["sample", "chrom", "call"]].to_numpy().tolist()


@pytest.mark.parametrize("name", DIALECTS)
def test_each_callers_file_needs_no_option(name, command):
    Path(name).write_text(lines(*DIALECTS[name]))
    assert events(cghseg.analyse(name)) == [["T1", "8", "gain"], ["T1", "9", "loss"]]
    assert "12 segments of 1 sample" in command("check", name).out


def test_the_bulk_of_the_genome_decides_the_scale():
    header = "ID chrom start end n_probes seg.mean"
    with pytest.raises(cghseg.InputError, match="allele fractions"):
        cghseg.read_segments(stream_of(lines(header, "T1 {c} 1 9000000 900 0.4{c}")))
    with pytest.raises(cghseg.InputError, match="--scale"):
        cghseg.read_segments(
            stream_of(lines(header, "T1 {c} 1 9000000 900 {n}") + "T1\t13\t1\t8000\t3\t-0.3\n")
        )


def test_samples_are_never_merged_silently():
    rows = [lines("", f"{{c}} 1 900000{k} {{log}} ok {name}") for k, name in enumerate("AB")]
    text = "chrom\tstart\tend\tseg.mean\tstatus\tline\n" + "".join(rows)
    assert cghseg.read_segments(stream_of(text)).samples["sample"].tolist() == ["A", "B"]
    with pytest.raises(cghseg.InputError, match="--sample-column"):
        cghseg.read_segments(stream_of(text.replace("B", "A")))


def test_a_file_without_its_neutral_regions_is_noticed():
    text = "ID chrom start end seg.mean\nA 1 50000000 60000000 0.5\nB 2 70000000 90000000 -0.6\n"
    with pytest.warns(cghseg.CghsegWarning, match="gains and losses alone"):
        cghseg.read_segments(stream_of(text))


def test_counts_with_points_and_absurd_counts():
    text = "ID\tchrom\tstart\tend\tnum.mark\tseg.mean\n"
    text += "A\t8\t1\t84.997.843\t8.499\t0,01\nA\t9\t1\t5.000.000\t6.100\t0,02\n"
    assert cghseg.read_segments(stream_of(text)).table["n_probes"].tolist() == [8499, 6100]
    with pytest.warns(cghseg.CghsegWarning, match="more markers than bases"):
        table = cghseg.read_segments(stream_of(text.replace("6.100", "1" + 12 * "0"))).table
    assert table["n_probes"].isna().tolist() == [False, True]


def test_only_a_last_bin_may_overhang():
    text = "ID chrom start end seg.mean\nA 21 1 {} 0.01\n"
    assert (
        cghseg.analyse(stream_of(text.format(47_000_000)), genome="hg38").segments["end"].item()
        == 46_709_983
    )
    with pytest.raises(cghseg.InputError, match="not on hg38"):
        cghseg.analyse(stream_of(text.format(46_944_323)), genome="hg38")


def of_barcodes(*names):
    return stream_of(
        "ID chrom start end seg.mean\n" + "".join(f"{name} 1 1 9000000 0.01\n" for name in names)
    )


def test_a_portals_sheet_is_merged_and_matched_by_barcode():
    sheet = pd.DataFrame({
        "case": ["TCGA-AA-0001", "TCGA-AA-0001", "TCGA-AA-0002", "TCGA-AA-0003"],
        "stage": ["I", "I", "[Not Available]", "'--"],
        "treatment": ["drug", "radiation", "drug", "drug"],
    })  # fmt: skip
    names = [f"TCGA-AA-000{k}-01A-11D" for k in (1, 2, 3)]
    segments = cghseg.read_segments(of_barcodes(*names), sheet)
    assert "3 samples matched by a longer or shorter name" in segments.notes[-1]
    with pytest.warns(cghseg.CghsegWarning, match="unassigned"):
        assert cghseg.analyse(segments, "stage").groups == {"I": names[:1], "unassigned": names[1:]}
    with pytest.raises(cghseg.InputError, match="drug / radiation"):
        cghseg.analyse(segments, "treatment")


def test_normal_tissue_among_tumours_is_noticed():
    with pytest.warns(cghseg.CghsegWarning, match="'TCGA-AA-0001-10A' are of normal tissue"):
        cghseg.read_segments(of_barcodes("TCGA-AA-0001-01A", "TCGA-AA-0001-10A"))


def test_our_igv_file_reads_back_exactly(result):
    [path] = cghseg.export(result, "igv", "out")
    columns = ["sample", "chrom", "start", "end"]
    again = cghseg.read_segments(path).table[columns]
    assert again.to_numpy().tolist() == result.segments[columns].to_numpy().tolist()


def test_a_traceback_names_the_python_keyword(result):
    with pytest.raises(cghseg.InputError, match="is a column of the sheet") as caught:
        cghseg.compare(result, "stage")
    assert caught.value.__notes__ == ["In Python, --group-by is group_by=."]


def test_one_extreme_segment_does_not_change_the_cohorts_purity(data):
    usual, deep = (
        cghseg.ploidy(cghseg.analyse(data / "faults" / "third" / name, genome="hg19")).ploidy[
            "purity"
        ]
        for name in ("p70.seg", "p70_one_deep.seg")
    )
    assert deep.median() == pytest.approx(usual.median(), abs=0.03)
    assert deep.median() == pytest.approx(0.7, abs=0.08)


def test_exports_of_segments_leave_gistic_no_gap_and_name_x():
    rows = ["A 1 1 5000000 500 0", "A 1 5020001 5060000 30 1.5", "A 1 5060001 9000000 400 0"]
    rows += ["B 1 1 9000000 900 0", "B 2 1 9000000 900 0"]
    rows += [f"{name} {chrom} 1 9000000 900 0" for name in "AB" for chrom in range(3, 23)]
    rows += [f"{name} 23 1 150000000 900 0" for name in "AB"]
    text = "ID chrom start end num.mark seg.mean\n" + "\n".join(rows) + "\n"
    result = cghseg.analyse(stream_of(text))
    with pytest.warns(cghseg.CghsegWarning, match="1 gap"):
        [path] = cghseg.export(result, "gistic", "gistic")
    table = pd.read_csv(path, sep="\t")
    covered = (table["loc.end"] - table["loc.start"] + 1).groupby(table["ID"]).sum()
    assert covered["A"] == covered["B"]
    assert "-js 2 " in gistic_command(result.segmented, Path("gistic"))
    assert "##contig=<ID=X>" in cghseg.export(result, "vcf", "vcf")[0].read_text()
