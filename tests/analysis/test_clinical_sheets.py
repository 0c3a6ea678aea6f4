"""Survival and other variables, from tables in the shapes that the GDC and cBioPortal give."""

import numpy as np
import pandas as pd
import pytest

import cghseg
from cghseg.report.sentences import association_finding

N = 40
PATIENTS = [f"TCGA-AB-{1000 + j}" for j in range(N)]


@pytest.fixture(scope="module")
def truth():
    rng = np.random.default_rng(0)
    lost = np.arange(N) % 2
    time, censored = rng.exponential(np.where(lost, 400, 1200)), rng.integers(300, 2500, N)
    return pd.DataFrame({
        "sample": [f"{name}-01" for name in PATIENTS],
        "days": np.minimum(time, censored).astype(int) + 1,
        "dead": 1 * (time <= censored),
        "grade": np.arange(N) % 3 + 1,
        "nodes": np.arange(N) % 7,
    })  # fmt: skip


def analysed(names, **options):
    """Every other patient has lost chromosome 1. Further names are of the same patients again."""
    rows = [
        (name, chrom, 1, 50_000_000, 500, -0.5 * (j % 2) if chrom == 1 else 0.0)
        for j, name in enumerate(names)
        for chrom in range(1, 21)
    ]
    columns = ["ID", "chrom", "loc.start", "loc.end", "num.mark", "seg.mean"]
    table = pd.DataFrame(rows, columns=columns)
    return cghseg.analyse(table, thresholds=(-1, -0.2, 0.2, 1), **options)


@pytest.fixture(scope="module")
def tumours(truth):
    return analysed(truth["sample"])


def loss(result, *columns, **options):
    table = cghseg.associate(result, *columns, **options).associations
    return table.set_index("event").loc["loss_chr1", ["n", "effect", "p"]].tolist()


@pytest.fixture(scope="module")
def right(tumours, truth):
    return pytest.approx(loss(tumours, samples=truth, survival=("days", "dead")))


@pytest.fixture(scope="module")
def gdc(truth):
    """The dead have an earlier contact too, and each patient has a row for each treatment."""
    dead = truth["dead"] == 1
    table = pd.DataFrame({
        "case_submitter_id": PATIENTS,
        "vital_status": np.where(dead, "Dead", "Alive"),
        "days_to_death": truth["days"].astype(str).where(dead, "'--"),
        "days_to_last_follow_up": truth["days"].where(~dead, truth["days"] // 2),
    })  # fmt: skip
    return pd.concat([table.assign(treatment="drugs"), table.assign(treatment="radiation")])


@pytest.mark.parametrize("time", ["days_to_death", "days_to_last_follow_up"])
def test_the_gdcs_two_times_are_joined(tumours, gdc, right, time):
    assert loss(tumours, samples=gdc, survival=(time, "vital_status")) == right


def test_the_time_of_death_is_not_taken_for_that_of_another_event(tumours, gdc, truth):
    sheet = gdc.assign(relapse=np.tile(np.arange(N) % 4 < 2, 2), days_to_last_follow_up=7)
    result = cghseg.associate(
        tumours, samples=sheet, survival=("days_to_last_follow_up", "relapse")
    )
    assert "20 events among 40 patients" in (note := result.run["associations"]["notes"][0])
    assert "from 7 to 7" in note


def test_a_time_that_one_outcome_lacks_is_refused_until_both_are_named(tumours, gdc, right):
    sheet = gdc.rename(columns={"days_to_death": "died", "days_to_last_follow_up": "seen"})
    with pytest.raises(cghseg.InputError, match="100% of the patients who are censored"):
        loss(tumours, samples=sheet, survival=("died", "vital_status"))
    assert loss(tumours, samples=sheet, survival=("died,seen", "vital_status")) == right


@pytest.mark.parametrize("name", ["CNSR", "os_censored", "cens"])
def test_a_column_named_for_censoring_is_refused_unless_it_holds_words(tumours, truth, right, name):
    sheet = truth.assign(**{name: 1 - truth["dead"]})
    with pytest.raises(cghseg.InputError, match="says that 1 is a censored time"):
        loss(tumours, samples=sheet, survival=("days", name))
    sheet[name] = np.where(truth["dead"], "dead", "censored")
    assert loss(tumours, samples=sheet, survival=("days", name)) == right


@pytest.mark.parametrize("mark", [".", ","])
def test_a_mark_between_thousands_is_not_read_as_a_decimal_one(tumours, truth, right, mark):
    days = [f"{days:,}".replace(",", mark) for days in truth["days"]]
    with pytest.raises(cghseg.InputError, match="may part thousands"):
        loss(tumours, samples=truth.assign(days=days), survival=("days", "dead"))
    years = [f"{days / 365:.3f}".replace(".", mark) for days in truth["days"]]
    assert loss(tumours, samples=truth.assign(days=years), survival=("days", "dead")) == right


def test_unknown_is_missing(tumours, truth):
    sheet = truth.assign(stage=["Unknown"] * 4 + ["I", "I", "II"] * 12, dead=truth["dead"].map(str))
    sheet.loc[:2, "dead"] = "Unknown"
    assert loss(tumours, "stage", samples=sheet)[0] == N - 4
    assert loss(tumours, samples=sheet, survival=("days", "dead"))[0] == N - 3


@pytest.mark.parametrize("naming", ["barcodes", "prefixes", "column"])
def test_a_table_of_patients_is_matched_and_each_counts_once(truth, right, naming):
    patients = PATIENTS if naming == "barcodes" else [f"P{j}" for j in range(N)]
    names, options = [f"{name}-0{k}" for k in (1, 6) for name in patients], {}
    if naming == "column":
        names = [f"x{j}" for j in range(2 * N)]
        options = {"samples": pd.DataFrame({"SAMPLE_ID": names, "PATIENT_ID": patients * 2})}
    sheet = truth.drop(columns="sample").assign(PATIENT_ID=patients)
    assert loss(analysed(names, **options), samples=sheet, survival=("days", "dead")) == right


def test_a_partial_sheet_keeps_the_stored_cells(truth):
    result = analysed(truth["sample"], samples=truth)
    part = pd.DataFrame({"sample": truth["sample"][:3], "nodes": ["9", "", "NA"], "new": "x"})
    with pytest.warns(cghseg.CghsegWarning, match="does not list"):
        sheet = cghseg.associate(result, "nodes", samples=part).segmented.sheet
    assert sheet["nodes"].tolist() == ["9", "1", "NA", *truth["nodes"][3:].map(str)]


@pytest.mark.parametrize(
    ("options", "read"),
    [
        (["--with", "grade", "--order", "1,2,3", "--adjust", "nodes"], "1 (14) < 2 (13) < 3 (13)"),
        (["--with", "nodes", "grade", "--order", "1,2,3"], "1 (14) < 2 (13) < 3 (13)"),
        (["--with", "grade", "--pool", "A=1", "--pool", "A=2", "--adjust", "nodes"], "A (27)"),
        (["--with", "nodes", "--adjust", "grade", "--pool", "grade:high=2,3"], "high (26)"),
    ],
)
def test_an_order_or_a_pool_recodes_one_column(tumours, truth, command, options, read):
    tumours.write("out")
    truth.to_csv("sheet.csv", index=False)
    said = command("associate", "out", "--samples", "sheet.csv", *options).err
    assert read in said and "'nodes' was read as numbers from 0 to 6; 0 of 40" in said


def test_a_pool_that_fits_two_columns_must_name_one(tumours, truth):
    with pytest.raises(cghseg.InputError, match="fits the columns 'grade', 'nodes'"):
        cghseg.associate(tumours, ["grade", "nodes"], samples=truth, pool={"high": ["2", "3"]})


@pytest.mark.parametrize(
    ("other", "reason"),
    [
        (np.arange(N) % 7, "the covariates leave no variation"),
        ([0, 1, 2] + [""] * (N - 3), "the covariates leave no variation"),
        (
            ["a" if j % 7 == 0 and j < 20 else "b" if j % 7 == 0 else "" for j in range(N)],
            "one value",
        ),
    ],
)
def test_it_says_why_nothing_was_tested(tumours, truth, other, reason):
    result = cghseg.associate(tumours, "nodes", samples=truth.assign(other=other), adjust="other")
    sentence = association_finding(result.associations.query("event.str.contains('loss|lost')"))
    assert sentence.startswith("No test against nodes was possible") and reason in sentence
