"""The files of variant callers: their layouts, their kinds of sites, and whose normal is whose."""

import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import cghseg

N = 1200  # sites on four chromosomes, of which the second has lost heterozygosity
LOCI = pd.DataFrame({"chrom": np.arange(N) // 300 + 1, "pos": 10_000 * (1 + np.arange(N) % 300)})
RATIOS = LOCI.assign(T1=np.random.default_rng(0).normal(0, 0.1, N))
LAYOUTS = {
    "GATK": ("GT:AD:DP", "{gt}:{r},{a}:60"),
    "Mutect2": ("GT:AD:AF", "0/0:{r},{a}:0.5"),  # Its normal is 0/0 even at an inherited site.
    "VarScan": ("GT:GQ:DP:RD:AD:FREQ", "{gt}:.:60:{r}:{a}:50%"),
    "FreeBayes": ("GT:DP:RO:QR:AO:QA", "{gt}:60:{r}:900:{a}:900"),
    "Strelka": ("DP:FDP:AU:CU:GU:TU", "60:0:{r},99:0,0:{a},99:0,1"),
    "bcftools": ("PL:DP4", "0,9,99:{r},0,0,{a}"),
}


def person(seed, lost=0.15):
    """The reads of the other allele, out of 60, in a normal and in its tumour."""
    rng = np.random.default_rng(seed)
    genotypes = rng.choice([0, 0.5, 1], N, p=[0.3, 0.45, 0.25])
    is_lost = (LOCI["chrom"] == 2) & (genotypes == 0.5)
    tumour = np.where(is_lost, np.abs(rng.integers(2, size=N) - lost), genotypes)
    return rng.binomial(60, genotypes), rng.binomial(60, tumour)


NORMAL, TUMOUR = person(1)


def vcf(name, columns, layout="GATK", header=(), filters="PASS", info=".", rows=slice(None)):
    keys, cell = LAYOUTS.get(layout, layout)
    table = LOCI.assign(ID=".", REF="A", ALT="G", QUAL=9, FILTER=filters, INFO=info, FORMAT=keys)
    for sample, reads in columns.items():
        genotypes = np.select([reads < 9, reads > 51], ["0/0", "1/1"], "0/1")
        table[sample] = [cell.format(gt=gt, r=60 - a, a=a) for gt, a in zip(genotypes, reads)]
    text = (
        table[rows].rename(columns={"chrom": "#CHROM", "pos": "POS"}).to_csv(sep="\t", index=False)
    )
    Path(name).write_text("\n".join(["##fileformat=VCFv4.2", *header, text]))
    return name


def fractions(cohort):
    """The minor allele's median fraction on each chromosome, in the first sample."""
    minor = pd.Series(0.5 - np.abs(cohort.baf[:, 0] - 0.5))
    return minor.groupby(cohort.probes["chrom"]).median().tolist()


def is_right(cohort):
    return fractions(cohort) == pytest.approx([0.46, 0.15, 0.46, 0.46], abs=0.03)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_callers_layout_gives_the_same_frequencies(layout):
    columns = {"NORMAL": NORMAL, "TUMOR": TUMOUR}
    cohort = cghseg.read_cohort(RATIOS, baf=vcf("a.vcf", columns, layout))
    expected = cghseg.read_cohort(
        RATIOS, baf=LOCI.assign(T1=TUMOUR / 60), germline_baf=LOCI.assign(T1=NORMAL / 60)
    )
    assert is_right(cohort) and "by the column NORMAL" in " ".join(cohort.notes)
    np.testing.assert_allclose(cohort.baf, expected.baf)


@pytest.mark.parametrize("options", ["", "-a AD"])
def test_the_output_of_bcftools_itself(program, options):
    rng = np.random.default_rng(0)
    bases = rng.choice(list("AC"), 6000)
    Path("ref.fa").write_text(">1\n" + "".join(bases) + "\n")
    lines = ["@SQ\tSN:1\tLN:6000"]
    for site in range(100, 5900, 50):
        for k in range(40):
            read = bases[site - 10 : site + 10].copy()
            read[10] = "G" if k < 30 - 20 * (site % 100 > 0) else read[10]
            lines.append(
                f"r\t{16 * (k % 2)}\t1\t{site - 9}\t60\t20M\t*\t0\t0\t{''.join(read)}\t{'I' * 20}"
            )
    Path("T1.sam").write_text("\n".join(lines) + "\n")
    tool = program("bcftools")
    pipe = f"{tool} mpileup -B -f ref.fa {options} T1.sam | {tool} call -mv -o calls.vcf"
    subprocess.run(pipe, shell=True, check=True, capture_output=True)
    ratios = pd.DataFrame({"chrom": 1, "pos": range(101, 5900, 50), "T1": rng.normal(0, 0.1, 116)})
    assert cghseg.read_cohort(ratios, baf="calls.vcf").baf[:, 0].tolist() == [0.75, 0.25] * 58


@pytest.mark.parametrize(
    "header", [["##normal_sample=B", "##tumor_sample=A"], ["##PEDIGREE=<Derived=A,Original=B>"]]
)
def test_the_header_pairs_and_the_file_names_the_tumour(header):
    stranger, other = person(2, lost=0.5)
    files = [
        vcf("T10_vs_B.vcf", {"A": other, "B": stranger}, header=header),
        vcf("T1_vs_B.vcf", {"A": TUMOUR, "B": NORMAL}, header=header),
    ]
    cohort = cghseg.read_cohort(RATIOS.assign(T10=RATIOS["T1"] / 2), baf=files)
    assert is_right(cohort) and "by the VCF's header" in " ".join(cohort.notes)


def test_genotypes_find_the_normal_among_strangers_and_other_tumours():
    columns = {"x": person(2)[0], "T2": np.minimum(TUMOUR + 1, 60), "T1": TUMOUR, "y": NORMAL}
    cohort = cghseg.read_cohort(RATIOS, baf=vcf("a.vcf", columns), germline_baf="a.vcf")
    assert is_right(cohort) and cohort.samples["allele_normal"].tolist() == ["y"]
    del columns["y"]
    with pytest.raises(cghseg.InputError, match="no normal for 'T1'"):
        cghseg.read_cohort(RATIOS, baf=vcf("a.vcf", columns), germline_baf="a.vcf")


@pytest.mark.parametrize(
    ("normal", "message"),
    [("copy", "same frequencies"), ("stranger", "not from one person"), ("absent", "no file has")],
)
def test_the_sheets_normal_is_checked(normal, message):
    file = vcf("a.vcf", {"T1": TUMOUR, "copy": TUMOUR, "stranger": person(2)[0], "blood": NORMAL})

    def read(name):
        sheet = pd.DataFrame({"sample": ["T1"], "normal": [name]})
        return cghseg.read_cohort(RATIOS, sheet, baf=file, matched_normal="normal")

    assert is_right(read("blood"))
    with pytest.raises(cghseg.InputError, match=message):
        read(normal)


def test_a_swapped_pair_gets_a_warning():
    with pytest.warns(cghseg.CghsegWarning, match="not swapped"):
        cghseg.read_cohort(RATIOS, baf=vcf("a.vcf", {"NORMAL": TUMOUR, "TUMOR": NORMAL}))


@pytest.mark.parametrize("tumour_has_all_sites", [True, False])
def test_a_list_of_heterozygous_sites_is_checked_too(tumour_has_all_sites):
    is_het, stranger = abs(NORMAL - 30) < 15, person(2)[0]
    tumour = vcf("t.vcf", {"T1": TUMOUR}, rows=is_het | tumour_has_all_sites)
    assert is_right(
        cghseg.read_cohort(
            RATIOS, baf=tumour, germline_baf=vcf("n.vcf", {"N": NORMAL}, rows=is_het)
        )
    )
    wrong = vcf("n.vcf", {"T1": stranger}, rows=abs(stranger - 30) < 15)
    with pytest.raises(cghseg.InputError, match="not from one person"):
        cghseg.read_cohort(RATIOS, baf=tumour, germline_baf=wrong)


def test_a_normal_may_be_genotypes_alone():
    normal = vcf("n.vcf", {"N": NORMAL}, ("GT", "{gt}"))
    assert is_right(
        cghseg.read_cohort(RATIOS, baf=vcf("t.vcf", {"T1": TUMOUR}), germline_baf=normal)
    )
    with pytest.raises(cghseg.InputError, match="counts each allele's reads"):
        cghseg.read_cohort(RATIOS, baf=normal)


def test_somatic_sites_among_inherited_ones_are_no_sign_of_another_person():
    """A caller lists a site at which the normal has no variant only if the tumour has one."""
    tumour = np.where(NORMAL == 0, 25, TUMOUR)
    assert is_right(cghseg.read_cohort(RATIOS, baf=vcf("a.vcf", {"NORMAL": NORMAL, "T1": tumour})))


@pytest.mark.parametrize(
    ("columns", "options"),
    [
        ({"N": 0, "T1": 30}, {}),
        ({"T1": 18}, {}),
        ({"T1": 30}, {"info": "DP=9;SOMATIC"}),
        ({"T1": 30}, {"header": ["##source=Mutect2"]}),
    ],
)
def test_somatic_calls_are_refused(columns, options):
    file = vcf("a.vcf", {name: np.full(N, reads) for name, reads in columns.items()}, **options)
    with pytest.raises(cghseg.InputError, match=r"only somatic.*genotype-germline-sites"):
        cghseg.read_cohort(RATIOS, baf=file)


def test_failed_and_somatic_records_are_left_out_and_germline_ones_kept():
    kinds = np.resize(["germline", "germline;panel_of_normals", "PASS", "germline;map_qual"], N)
    reads = np.where(np.arange(N) % 4 < 2, TUMOUR, 15)
    file = vcf("a.vcf", {"T1": reads}, header=["##source=Mutect2"], filters=kinds)
    cohort = cghseg.read_cohort(RATIOS, baf=file)
    assert is_right(cohort) and "a.vcf: 300 records left out for failing FILTER." in cohort.notes


@pytest.mark.parametrize("kept", [0, 0.3, 1])
def test_homozygous_sites_are_found_whatever_their_share(kept):
    rows = (abs(NORMAL - 30) < 15) | (np.random.default_rng(0).random(N) < kept)
    assert is_right(cghseg.read_cohort(RATIOS, baf=vcf("a.vcf", {"T1": TUMOUR}, rows=rows)))


def test_markers_must_be_on_the_build():
    far = LOCI.assign(T1=TUMOUR / 60)
    far.loc[N - 1, "pos"] = 191_000_000  # Chromosome 4 is so long in hg19, but not in hg38.
    cohort = cghseg.read_cohort(RATIOS, baf=far)
    assert "1 marker far from any probe" in " ".join(cohort.notes)
    with pytest.raises(cghseg.InputError, match="markers are not on hg38"):
        cghseg.segment(cohort, genome="hg38")
    file = vcf("a.vcf", {"T1": TUMOUR}, header=["##contig=<ID=1,length=249250621>"])
    with pytest.raises(cghseg.InputError, match="on hg19, as it says itself"):
        cghseg.segment(cghseg.read_cohort(RATIOS, baf=file), genome="hg38")


GENOME_A = {"3": 0.23, "5": 0.23, "7": 0.37, "8": 0.37, "9": 0.15, "13": 0.23, "17": 0.15}
PAIR = {"2": 0.15, "3": 0.23}
BOTH = "--baf {0} --germline-baf {0}".format


@pytest.mark.parametrize(
    ("folder", "arguments", "expected"),
    [
        ("somatic_vcf", "T1.cnr --baf T1_vs_N1.mutect2.vcf.gz", "only somatic"),
        (
            "own_normal",
            "{0} --alleles --germline-baf {0} --exclude N1 --exclude N2".format("lrr_baf.txt.gz"),
            GENOME_A,
        ),
        ("varscan", "TUMOR.cnr " + BOTH("varscan.snp.vcf.gz"), GENOME_A),
        ("vcf_names", "T1.cnr " + BOTH("generic.vcf.gz"), GENOME_A),
        ("array_vcf", "array.vcf.gz --alleles", GENOME_A),
        ("vcfs", "T1_T2.tsv " + BOTH("pair1.vcf.gz pair2.vcf.gz"), PAIR),
        ("vcfs", "T1.tsv " + BOTH("one_patient.vcf.gz"), PAIR),
        ("vcfs", "T1_T2.tsv --baf pair1.vcf.gz pair1b.vcf.gz --germline-baf pair1.vcf.gz", PAIR),
        ("vcfs", "T1.tsv --baf hethom_2.1.vcf.gz", {"2": 0.33, "3": 0.33}),
        ("vcfs", "T1.tsv --baf filtered.vcf.gz", PAIR),
        ("vcfs", "penncnv_affy.txt --alleles", PAIR),
        ("vcfs", "T1.tsv --baf T1.hets.tsv --germline-baf N1.hets.tsv", PAIR),
        ("markers", "s01.tsv " + BOTH("t.vcf.gz"), "its own normal"),
        ("markers", "s01.tsv --baf far.vcf.gz --genome hg19", "do not fit the probes"),
        ("markers", "s01.tsv --baf kb.tsv", "do not fit the probes"),
        ("markers", "s01.tsv --baf low.vcf.gz", "too few reads"),
        ("markers", "s01.tsv --baf hdr.vcf.gz", "no records"),
    ],
)
def test_files_that_were_once_misread(
    data, command, monkeypatch, tmp_path, folder, arguments, expected
):
    monkeypatch.chdir(data / "faults" / "fourth" / folder)
    run = "run", *arguments.split(), "-o", tmp_path / "out", "--segments-only"
    if isinstance(expected, str):
        assert expected in command(*run, status=2).err
        return
    command(*run)
    segments = pd.read_csv(tmp_path / "out" / "segments.tsv", sep="\t", dtype={"chrom": str})
    first = segments[(segments["sample"] == segments["sample"][0]) & (segments["maf"] < 0.5)]
    lowest = first.groupby(first["chrom"].str.removeprefix("chr"))["maf"].min().to_dict()
    # The array's frequencies are those of a purity of 0.6, and the others' of 0.7.
    assert lowest == pytest.approx(expected, abs=0.065 if folder == "array_vcf" else 0.02)
