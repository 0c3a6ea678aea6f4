"""Events against clinical variables, checked against R's glm and survival."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import cghseg
from cghseg.analysis import regressions
from cghseg.data.survival import times_to_event
from cghseg.figures.survival import kaplan_meier
from cghseg.report.sentences import association_finding

N = 120


@pytest.fixture(scope="module")
def patients():
    """The loss of chromosome 1 rises with stage and shortens life. The gain of 2 does neither."""
    rng = np.random.default_rng(0)
    stage = np.arange(N) % 3
    lost, gained = rng.random(N) < 0.15 + 0.3 * stage, rng.random(N) < 0.4
    time, censored = rng.exponential(np.where(lost, 20, 60)).round() + 1, rng.integers(20, 120, N)
    return pd.DataFrame({
        "sample": [f"s{j}" for j in range(N)],
        "stage": np.array(["Ta", "T1", "T2"])[stage],
        "age": rng.integers(40, 90, N),
        "months": np.minimum(time, censored),
        "status": np.where(time <= censored, "1:DECEASED", "0:LIVING"),
        "lost": 1 * lost,
        "gained": 1 * gained,
    })  # fmt: skip


@pytest.fixture(scope="module")
def found(patients):
    rng = np.random.default_rng(1)
    levels = rng.choice([0, 0.5, -0.5], (N, 20), p=[0.9, 0.05, 0.05])
    levels[:, 0], levels[:, 1] = -0.5 * patients["lost"], 0.5 * patients["gained"]
    rows = [
        (name, chrom + 1, 1, 50_000_000, 500, level)
        for name, own in zip(patients["sample"], levels + rng.normal(0, 0.01, levels.shape))
        for chrom, level in enumerate(own)
    ]
    columns = ["ID", "chrom", "loc.start", "loc.end", "num.mark", "seg.mean"]
    return cghseg.analyse(pd.DataFrame(rows, columns=columns), thresholds=(-1, -0.2, 0.2, 1))


def row_of(result, variable, event="loss_chr1"):
    return result.associations.set_index(["event", "variable"]).loc[event, variable]


def test_effects_and_tests_agree_with_r(found, patients, r_output):
    patients.to_csv("sheet.csv", index=False)
    script = """
    library(survival); d <- read.csv("sheet.csv"); s <- Surv(d$months, d$status == "1:DECEASED")
    d$step <- match(d$stage, c("Ta", "T1", "T2"))
    g <- glm(lost ~ age + step, binomial, d); c <- coxph(s ~ age + lost, d)
    cat(exp(c(coef(g)[3], confint.default(g)[3, ])), anova(g, test = "LRT")[3, 5],
        exp(c(coef(c)[2], confint(c)[2, ])), anova(c)[3, 4],
        pchisq(survdiff(s ~ lost, d)$chisq, 1, lower.tail = FALSE), min(survfit(s ~ 1)$surv))
    """
    said = r_output(script)
    result = cghseg.associate(
        found,
        "stage",
        samples=patients,
        order="Ta,T1,T2",
        adjust="age",
        survival=("months", "status"),
    )
    columns = ["effect", "effect_low", "effect_high", "p"]
    ours = [
        *row_of(result, "stage")[columns],
        *row_of(result, "survival")[[*columns, "p_log_rank"]],
    ]
    ours.append(kaplan_meier(patients["months"], 1.0 * (patients["status"] == "1:DECEASED"))[1][-1])
    assert ours == pytest.approx(list(map(float, said.split())), rel=1e-3, abs=0)


def test_the_command_finds_the_true_associations(found, patients, command):
    found.write("out")
    patients.to_csv("sheet.csv", index=False)
    options = "--with", "stage", "age", "--pool", "early=Ta,T1", "--survival", "months", "status"
    said = command("associate", "out", "--samples", "sheet.csv", *options).err
    assert "early (80), T2 (40); 0 of 120" in said or "T2 (40), early (80); 0 of 120" in said
    table = pd.read_csv("out/associations.tsv", sep="\t").dropna(subset="p_beyond_burden")
    q = table.set_index(["event", "variable"])["q"]
    assert q["loss_chr1", "stage"] < 0.01 and q["loss_chr1", "survival"] < 0.01
    assert min(q["gain_chr2", "stage"], q["gain_chr2", "age"], q["loss_chr1", "age"]) > 0.05
    assert Path("out/figures/survival_loss_chr1.png").exists()
    assert len(cghseg.associate(cghseg.read_result("out"), "age").associations) > 0


def test_a_survival_figure_gives_the_p_value_that_its_q_adjusts(found, patients):
    result = cghseg.associate(found, samples=patients, survival=("months", "status"), adjust="age")
    row, ax = row_of(result, "survival"), cghseg.plot.survival(result, "loss_chr1")
    [summary] = (text for text in ax.texts if text.get_text().startswith("Adjusted HR"))
    assert summary.get_text().splitlines()[1:] == [
        f"Likelihood-ratio p = {row['p']:.2g}; q = {row['q']:.2g}",
        f"Log-rank p = {row['p_log_rank']:.2g}",
    ]
    ax.figure.draw_without_rendering()
    assert not summary.get_window_extent().overlaps(ax.bbox)


def test_complete_separation_gives_a_finite_interval():
    """In a two-by-two table, Firth's estimate adds a half to every cell."""
    group = np.repeat([0.0, 1], 8)
    effect = regressions.logistic(group, np.empty((16, 0)), group[:, None])
    assert effect.effect == pytest.approx(8.5**2 / 0.25, rel=1e-4)
    assert 1 < effect.effect_low < effect.effect_high < np.inf and effect.p < 0.001
    effect = regressions.cox(np.arange(1.0, 17), 1 - group, np.empty((16, 0)), group)
    assert 0 < effect.effect_low < effect.effect < effect.effect_high < 1


def test_a_patient_counts_once(found, patients):
    sheet = patients.assign(patient=np.arange(N) // 2)
    assert row_of(cghseg.associate(found, "stage", samples=sheet), "stage")["n"] == N // 2


@pytest.mark.slow
def test_shuffled_labels_seldom_give_a_discovery(found, patients):
    def any_found(seed):
        sheet = patients.sample(frac=1, random_state=seed).assign(sample=patients["sample"].array)
        result = cghseg.associate(found, "stage", samples=sheet, survival=("months", "status"))
        return (result.associations["q"] <= 0.05).any()

    assert sum(map(any_found, range(40))) <= 5  # At a rate of 5%, more come once in 70 times.


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["Dead", "Alive"], [1, 0]),
        (["1:Recurred/Progressed", "0:DiseaseFree"], [1, 0]),
        (["1.0", "'--"], [1, np.nan]),
    ],
)
def test_the_usual_codings_of_survival(cells, expected):
    sheet = pd.DataFrame({"sample": ["a", "b"], "t": ["3", "4,5"], "e": cells})
    np.testing.assert_array_equal(times_to_event(sheet, "t", "e").died, expected)


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        ({"status": [1, 2] * 60}, {"survival": ("months", "status")}, "could mean an event"),
        ({"status": "1:LIVING"}, {"survival": ("months", "status")}, "could mean an event"),
        ({"age": [">89", *range(119)]}, {"with_": "age"}, "Write a plain number"),
        ({"code": [f"x{j}" for j in range(N)]}, {"with_": "code"}, "nearly every sample"),
        ({}, {"with_": "stage", "order": "Ta,T1,T3"}, "Correct --order"),
        ({}, {"with_": "stage", "pool": {"late": ["T9"]}}, "Correct --pool"),
    ],
)
def test_what_is_ambiguous_is_refused(found, patients, change, options, message):
    with pytest.raises(cghseg.InputError, match=message):
        cghseg.associate(found, samples=patients.assign(**change), **options)


def test_each_pair_is_tested_as_a_second_run_would(result):
    pairs = cghseg.compare(result, pairs=True).query("group_a == 'Ta' and group_b == 'T2+'")
    alone = cghseg.compare(result, ["Ta", "T2+"])
    tests = [f"{what}{of}" for what in "pq" for of in ("", "_gain", "_loss", "_beyond_burden")]
    np.testing.assert_allclose(pairs[tests], alone[tests])
    np.testing.assert_allclose(pairs["gain_freq_b"], alone["gain_freq_T2+"])
    np.testing.assert_allclose(
        pairs["difference"], alone["mean_T2+"] - alone["mean_Ta"], atol=1e-12
    )


@pytest.mark.filterwarnings("ignore:The column 'id'")
def test_a_column_of_names_makes_no_groups_to_compare(found, patients):
    with pytest.raises(cghseg.InputError, match="nearly every sample"):
        cghseg.compare(cghseg.analyse(found, "id", samples=patients.assign(id=range(N))))


def test_a_new_test_takes_away_the_curves_of_the_last(result, cohort, command):
    result.write("out")
    cohort.samples.assign(days=range(1, 13), died=[1, 1, 0] * 4).to_csv(
        "more.tsv", sep="\t", index=False
    )
    command("associate", "out", "--samples", "more.tsv", "--survival", "days", "died")
    assert list(Path("out/figures").glob("survival_*.png"))
    Path("out/figures/survival_mine.png").write_bytes(b"")
    command("associate", "out", "--with", "stage")
    assert [path.name for path in Path("out/figures").iterdir()] == ["survival_mine.png"]


def test_the_sentence_counts_only_significant_events_as_holding_beyond_burden():
    table = pd.DataFrame(
        {
            "variable": "x",
            "label": [*"abc"],
            "p": 0.001,
            "q": [0.01, 0.2, 0.2],
            "q_beyond_burden": 0.01,
        }
    )
    assert association_finding(table).endswith("that holds for 1 of the events.")
