"""The tests of `associate` and `compare` on six cancers, beside R's for the same values."""

from collections.abc import Iterator
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np
import pandas as pd

import cghseg
from benchmarks.harness import DATA, heading, process, row
from benchmarks.real import read_table
from benchmarks.segmented import DRIVERS
from cghseg.analysis.burden import MEASURES, burden_elsewhere, sample_burden
from cghseg.data.variables import readable_unit

STAGES = ["I", "II", "III", "IV"]
REGIONS = 30  # of each cancer that are checked, evenly by the rank of their p-values


class Test(NamedTuple):
    """A test of x against y, which are columns of the table of tumours, and our answer."""

    test: str
    y: str
    x: str
    covariates: str
    p: float
    effect: float = np.nan


def analysed(name: str) -> cghseg.Result:
    """Grouped by stage, or by outcome if no stage is recorded. Rare stages count as missing."""
    sheet = read_table(f"segmented/{name}.samples.tsv")
    stage = sheet["stage"].astype("string").str.extract(r"Stage ([IV]+)")[0]
    stage = stage.where(stage.map(stage.value_counts()) >= 3)
    outcome = sheet["os"].map({0: "alive", 1: "dead"})
    sheet["class"] = stage if stage.notna().any() else outcome
    sheet["step"] = stage.map(STAGES.index, na_action="ignore")
    sheet["trend"] = stage
    path = DATA / "segmented" / f"{name}.seg.gz"
    return cghseg.analyse(path, samples=sheet, group_by="class", genome="hg19")


def tumours_of(result: cghseg.Result) -> dict[str, np.ndarray]:
    """For every sample: its sheet, events and burden, and its burden beside each chromosome."""
    data = result.segmented
    sheet = data.sheet.replace("", np.nan)
    columns = {name: sheet[name].to_numpy() for name in sheet}
    columns["ploidy"] = pd.to_numeric(sheet["absolute_ploidy"]).to_numpy()
    columns |= {event.name: event.states for event in result.findings.carried}
    columns |= {name: values.to_numpy() for name, values in sample_burden(data.autosomal).items()}
    calls, chroms = data.autosomal.segments.call, data.autosomal.intervals.chroms
    for side, marked in {"altered": calls != 0, "gained": calls > 0, "lost": calls < 0}.items():
        shares = burden_elsewhere(data.autosomal, marked)
        columns |= {f"{side}_beside_{chrom}": share for chrom, share in zip(chroms, shares)}
    return columns


def associations(result: cghseg.Result, columns: dict[str, np.ndarray]) -> Iterator[Test]:
    """With categories, a trend, a number and survival, each alone and adjusted for ploidy."""
    chroms = {event.name: event.chrom for event in result.findings.carried}
    stages = [stage for stage in STAGES if stage in set(columns["class"])]
    for name in "absolute_purity", *MEASURES:
        values = pd.to_numeric(columns[name])
        columns[f"{name}_in_units"] = values / readable_unit(values)
    tested = {"absolute_purity": "absolute_purity_in_units", "trend": "step"}
    for adjust in [], ["absolute_ploidy"]:
        table = cghseg.associate(
            result,
            ["class", "absolute_purity", *["trend"] * bool(stages)],
            order=[f"trend:{','.join(stages)}"] if stages else None,
            adjust=adjust,
            survival=("os_days", "os"),
        ).associations
        for one in table.query("test != 'none'").itertuples():
            test, y, x = one.test.removesuffix("_trend"), one.event, one.variable
            if x == "survival":
                y, x = x, y if y in chroms else f"{y}_in_units"
            x, covariates = tested.get(x, x), ["ploidy"] * len(adjust)
            yield Test(test, y, x, " ".join(covariates), one.p, one.effect)
            if one.event in chroms:
                covariates.append(f"altered_beside_{chroms[one.event]}")
                beyond = one.p_beyond_burden, one.effect_beyond_burden
                yield Test(test.replace("log_rank", "cox"), y, x, " ".join(covariates), *beyond)


def comparisons(result: cghseg.Result, columns: dict[str, np.ndarray]) -> Iterator[Test]:
    """Of all the groups, and of each pair."""
    tested, groups = result.segmented.autosomal, pd.Series(columns["class"])
    counted = result.findings.counted_in_cohort()
    groups = groups.where(groups.index.isin(counted))
    for one in result.burden.itertuples():
        yield Test("kruskal", one.measure, "class", "", one.p)
    tables = {"class": cghseg.compare(result)}
    for pair, table in cghseg.compare(result, pairs=True).groupby(["group_a", "group_b"]):
        columns["_".join(pair)] = groups.where(groups.isin(pair)).to_numpy()
        tables["_".join(pair)] = table
    for x, table in tables.items():
        table = table.sort_values("p").iloc[:: len(table) // REGIONS]
        middles = np.add(*tested.intervals.rows_within(table)) // 2
        levels, calls = (
            tested.segments.at(middles, values).T
            for values in (tested.segments.amplitude, tested.segments.call)
        )
        # The covariates are ranked among all the tumours that are compared.
        for side, chrom in product(("gained", "lost"), table["chrom"].unique()):
            shares = pd.Series(columns[f"{side}_beside_{chrom}"])
            shares = shares.where(pd.notna(columns[x]) & groups.notna())
            columns[f"{side}_{chrom}_{x}"] = shares.rank().to_numpy()
        for one, level, call in zip(table.itertuples(), levels, calls):
            y = f"{x}_{one.chrom}_{one.start}"
            columns[y] = level
            yield Test("kruskal", y, x, "", one.p)
            burden = f"gained_{one.chrom}_{x} lost_{one.chrom}_{x}"
            yield Test("beyond_burden", y, x, burden, one.p_beyond_burden)
            for sign, p in (1, one.p_gain), (-1, one.p_loss):
                columns[f"{y}_{sign}"] = np.where(np.isnan(call), np.nan, sign * call > 0)
                yield Test("fisher", f"{y}_{sign}", x, "", p)


def beside_r(name: str) -> pd.DataFrame:
    result = analysed(name)
    columns = tumours_of(result)
    asked = pd.DataFrame([*associations(result, columns), *comparisons(result, columns)])
    tumours = pd.DataFrame(columns).iloc[result.findings.counted_in_cohort()]
    with TemporaryDirectory() as folder:
        tumours.to_csv(Path(folder, "tumours.tsv"), sep="\t", index=False)
        asked.to_csv(Path(folder, "asked.tsv"), sep="\t", index=False)
        process("Rscript", Path(__file__).with_suffix(".R"), folder)
        return asked.join(pd.read_csv(Path(folder, "answers.tsv"), sep="\t"), rsuffix="_r")


def table() -> Iterator[str]:
    yield heading("Test", "Checked", "R gave none", "Worst error in p", "In the effect", "Least p")
    for test, rows in pd.concat(map(beside_r, DRIVERS)).groupby("test"):
        errors = [(rows[name] / rows[f"{name}_r"] - 1).abs().max() for name in ("p", "effect")]
        shown = ["" if np.isnan(error) else f"{error:.2%}" for error in errors]
        checked = rows["p_r"].count()
        yield row(
            f"`{test}`", f"{checked:,}", len(rows) - checked, *shown, f"{rows['p'].min():.0e}"
        )
