"""Small files of each tool's kind, with the values that they must give."""

from contextlib import suppress
from pathlib import Path
from random import Random

import numpy as np
import pytest

import cghseg
from cghseg import CghsegWarning, InputError
from tests.builders import frame_of, noise, read_text, stream_of
from tests.read.test_bad_input import damaged

PREAMBLE = "".join(f"@SQ|SN:c{i}|LN:1000\n" for i in range(3000))
FILES = {  # with | for a tab; then the sample's name. Each holds -1 at 1:101 and 1 at 1:201.
    "GATK": (
        (
            f"@HD|VN:1.6\n{PREAMBLE}@RG|ID:x|SM:T 1\nCONTIG|START|END|LOG2_COPY_RATIO\n"
            "1|101|200|-1.0\n1|201|300|1.0\n"
        ),
        "T 1",
    ),
    "ichorCNA depths": (
        ("chr|start|end|log2_TNratio_corrected\n1|101|200|-1.0\n1|201|300|1.0\n"),
        "given",
    ),
    "ichorCNA bins": (
        (
            "chr|start|end|P.copy.number|P.event|P.logR|P.logR_Copy_Number\n"
            "1|101|200|1|HETD|-1.0|1.1\n1|201|300|4|AMP|1.0|4.2\n"
        ),
        "P",
    ),
    "WisecondorX": (
        ("chr|start|end|id|ratio|zscore\n1|101|200|a|-1.0|-9.5\n1|201|300|b|1.0|9.5\n"),
        "given",
    ),
    "Control-FREEC": (
        ("Chromosome|Start|Ratio|MedianRatio|CopyNumber\n1|101|0.5|0.6|1\n1|201|2|1.9|4\n"),
        "given",
    ),
    "Affymetrix": (
        "#%a=b\n" * 600
        + (
            "ProbeSetName|Chromosome|Position|CNState|Log2Ratio|SmoothSignal\n"
            "a|1|101|1|-1.0|1.2\nb|1|201|4|1.0|3.9\n"
        ),
        "given",
    ),
    "Illumina": (
        (
            "[Header]\nNum SNPs|2\n[Data]\n"
            "SNP Name|Sample ID|Chr|Position|X|Y|B Allele Freq|Log R Ratio\n"
            "a|007|1|101|.3|.2|0.5|-1.0\nb|007|1|201|.1|.9|0.4|1.0\n"
        ),
        "007",
    ),
    "PennCNV": (
        (
            "Name|Chr|Position|a-1.GType|a-1.Log R Ratio|a-1.B Allele Freq\n"
            "a|1|101|AB|-1.0|0.5\nb|1|201|AA|1.0|0.1\n"
        ),
        "a-1",
    ),
    "bedGraph": (
        (
            'browser position chr1\ntrack type=bedGraph name="my T" description="a b"\n'
            "1|100|200|-1.0\n1|200|300|1.0\n"
        ),
        "my T",
    ),
    "Sproc": (
        (
            "Clone|Chromosome|Position|Log2Rat|RawRat|KB_POSITION\na|1|1|-1.0|0.5|0.101\n"
            "b|1|2|1.0|2|0.201\nSprocInfo  PATH  1  NUnique 2\n"
        ),
        "given",
    ),
    "wide table": ("Target|log_ratio\n1:101-200|-1.0\n1:201-300|1.0\n", "given"),
}
PLACED = {
    "BED": "track name=x\n1|100|160|a\n1|200|260|b\n1|300|360|unused\n",
    "Illumina manifest": (
        "Illumina, Inc.\n[Heading]\nLoci Count ,2\n[Assay]\n"
        "IlmnID,Name,GenomeBuild,Chr,MapInfo\na-0,a,37,1,101\nb-0,b,37,1,201\n"
        "[Controls]\n0027630314,Staining,Red\n"
    ),
    "Affymetrix annotation": (
        '#%genome-version=hg19\n"Probe Set ID","Chromosome","Physical Position"\n'
        '"a","1","101"\n"b","1","201"\n"c","---","---"\n'
    ),
    "Affymetrix annotation of copy-number probes": (
        '#%genome-version-ncbi=37\n"Probe Set ID","Chromosome","Chromosome Start",'
        '"Chromosome Stop"\n"a","1","101","126"\n"b","1","201","226"\n'
    ),
    "GEO platform": (
        "#ID = x\nID|SPOT_ID|CHROMOSOMAL_LOCATION\n1|a|1:000160-000101\n2|b|1:201-260\n"
        "3|c|unmapped\n"
    ),
    "GEO accessions": (
        "^PLATFORM = GPL1\n!platform_table_begin\nID|RANGE_GB|RANGE_START\n"
        "a|NC_000001.9|101\nb|NC_000001.9|201\n!platform_table_end\n"
    ),
}
GENEPIX = (
    "ATF|1\n1|8\nType=GenePix Results 3\n"
    "Block|Column|Row|Name|ID|Log Ratio (635/532)|Flags\n1|1|1|a|7|-0.5|0\n"
    "1|2|1|a|7|-1.5|0\n1|3|1|a|7|3|-50\n1|4|1|b|8|1.0|0\n1|5|1|b|8|Error|0\n"
)


def tabbed(text):
    return text.replace("|", "\t")


def assert_right(cohort, sample):
    assert cohort.samples["sample"].tolist() == [sample]
    assert cohort.to_frame().iloc[:, 1:].to_numpy().tolist() == [["1", 101, -1], ["1", 201, 1]]


@pytest.mark.parametrize("kind", FILES)
def test_a_format_gives_its_one_column_under_the_samples_name(kind):
    text, sample = FILES[kind]
    assert_right(cohort := read_text(tabbed(text)), sample)
    assert cohort.sources[0].format.startswith(kind)


@pytest.mark.parametrize("kind", PLACED)
def test_positions_come_from_another_file(kind):
    assert_right(
        read_text("Name,T\nb,1.0\na,-1.0\n", positions=stream_of(tabbed(PLACED[kind]))), "T"
    )


def test_probes_without_places_ask_for_them_and_unmatched_ones_are_reported():
    with pytest.raises(InputError, match="--positions FILE"):
        read_text("Name,T.Log R Ratio\n1:100,1.0\n")
    twice = stream_of(tabbed(PLACED["BED"] + "2|5|9|d\n3|5|9|d\n"))
    with pytest.warns(CghsegWarning) as said:
        assert_right(read_text("Name,T\nb,1.0\na,-1.0\nc,.5\nd,.5\n", positions=twice), "T")
    assert [str(own.message)[-4:] for own in said] == ["'c'.", "'d'."]
    with pytest.raises(InputError, match="none of its probes"):
        read_text("Name,T\nx,1.0\n", positions=stream_of(tabbed(PLACED["BED"])))


def test_genepix_merges_spots_and_follows_the_dye():
    red, green = (
        read_text(tabbed(GENEPIX), positions=stream_of(tabbed(PLACED["BED"])), tumour_dye=dye)
        for dye in ("red", "green")
    )
    assert_right(red, "given")
    assert (green.values == -red.values).all()


@pytest.mark.filterwarnings("ignore::cghseg.CghsegWarning")
@pytest.mark.parametrize("kind", [*FILES, *PLACED, "GenePix"])
@pytest.mark.slow
def test_any_damage_ends_in_a_result_or_our_own_error(kind):
    rng, bed = Random(kind), tabbed(PLACED["BED"])
    for _ in range(150):
        with suppress(InputError):
            if kind in PLACED:
                cohort = read_text(
                    "Name,T\nb,1.0\na,-1.0\n", positions=damaged(tabbed(PLACED[kind]), rng)
                )
            elif kind == "GenePix":
                cohort = cghseg.read_cohort(damaged(tabbed(GENEPIX), rng), positions=stream_of(bed))
            else:
                cohort = cghseg.read_cohort(damaged(tabbed(FILES[kind][0][-300:]), rng))
            assert not np.isinf(cohort.values).any() and (cohort.probes["pos"] >= 0).all()


def test_a_run_of_empty_bins_is_a_deletion_and_other_empty_bins_are_missing():
    ratios = 2 ** noise(200, 3)
    ratios[50:60, :2] = ratios[100, 0] = ratios[150:160] = 0
    cohort = read_text(frame_of(ratios).to_csv(index=False), scale="ratio")
    assert (cohort.values[50:60, :2] == -5).all() and np.isnan(cohort.values).sum() == 31
    lost = cghseg.segment(cohort).segments.query("call != 'neutral'")
    assert lost[["sample", "start", "end", "call"]].to_numpy().tolist() == [
        [name, 51e3, 60e3, "deep_loss"] for name in ("s0", "s1")
    ]
    coded = noise(200, 2)
    coded[50:60, 0] = -999
    assert np.isnan(read_text(frame_of(coded).to_csv(index=False)).values[50:60, 0]).all()


def test_a_damaged_first_row_is_not_taken_for_a_header(tmp_path):
    rows = "chr1|0|100|about 1\nchr1|100|200|0.5\nchr1|200|300|-0.25\n"
    (tmp_path / "given.tsv").write_text(tabbed(rows))
    with pytest.raises(InputError, match=r"line 1.*'about 1' is not a number"):
        cghseg.read_cohort(tmp_path / "given.tsv")


@pytest.mark.parametrize("spelling", ["1e+00", "1.0E+00", "\uff11"])
def test_a_chromosome_is_one_however_its_number_is_written(spelling):
    cohort = read_text(tabbed(f"chrom|pos|s\n1|101|-1.0\n{spelling}|201|1.0\n"))
    assert cohort.probes["chrom"].nunique() == 1


def test_a_segmnt_file_is_named_after_its_array_and_placed_on_the_chromosome():
    path = Path("T7_unavg_segMNT.txt")
    header = "INDEX|CHROMOSOME|SEQ_ID|PROBE_ID|POSITION|CHR_POSITION|RATIO|RATIO_CORRECTED\n"
    path.write_text(tabbed(header + "1|1|r|a|1|101|-0.7|-1.0\n2|1|r|b|101|201|1.3|1.0\n"))
    assert_right(cghseg.read_cohort(path), "T7")


@pytest.mark.parametrize("line", ["#%genome-version-ucsc=hg19", "# UCSC Genomic Version: hg19"])
def test_an_affymetrix_export_states_its_build(line):
    rows = "ProbeSetName|Chromosome|Position|Log2Ratio\na|1|101|-1.0\nb|1|201|1.0\n"
    assert read_text(tabbed(f"{line}\n{rows}")).sources[0].build == "hg19"
