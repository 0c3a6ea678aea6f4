"""Joining the results of runs on different chromosomes or groups of one input."""

from collections.abc import Sequence
from dataclasses import replace
from os import PathLike

import numpy as np
import pandas as pd

from cghseg import tables
from cghseg.cohort import Cohort
from cghseg.errors import InputError, listing, warn
from cghseg.io.results import read_result
from cghseg.result import Result


def merge(parts: Sequence[Result | str | PathLike[str]]) -> Result:
    """Merge results, or result folders, into the one that a single run would have given.

    Raises:
        InputError: If the parts overlap, or come from different inputs or parameters.
    """
    if isinstance(parts, str | PathLike) or not parts:
        raise InputError("merge takes a list of results or of their folders.")
    names = [f"part {i}" if isinstance(p, Result) else str(p) for i, p in enumerate(parts, 1)]
    results = [part if isinstance(part, Result) else read_result(part) for part in parts]
    run = results[0].run
    owner: dict[tuple[str, str], int] = {}
    for i, result in enumerate(results):
        _check_alike(names[0], results[0], names[i], result)
        for entry in result.run["status"]:
            if (other := owner.setdefault((entry["group"], entry["chrom"]), i)) != i:
                raise InputError(
                    f"{names[other]} and {names[i]} overlap: both hold group {entry['group']!r}, "
                    f"chromosome {entry['chrom']!r}. Leave one out."
                )
    groups = [group for group in run["groups"] if any(group == g for g, _ in owner)]
    chroms = [chrom for chrom in run["genome"] if any(chrom == c for _, c in owner)]
    for group in run["groups"]:
        if absent := [chrom for chrom in run["genome"] if (group, chrom) not in owner]:
            warn(f"Absent from the parts: group {group!r}, chromosome {listing(absent, 100)}.")

    samples = list(run["neutral_levels"])
    merged = {k: v for k, v in results[0]._tables.items() if k in ("cytobands", "genes")}
    for name in tables.SCHEMAS:
        table = pd.concat([result._tables[name] for result in results])
        table = table.drop_duplicates() if name == "flagged" else table
        merged[name] = tables.in_order(table, group=groups, sample=samples, chrom=chroms)
    status = [entry for result in results for entry in result.run["status"]]
    status.sort(key=lambda entry: (groups.index(entry["group"]), chroms.index(entry["chrom"])))
    return Result(
        _joined([r.cohort for r in results], chroms, samples), run | {"status": status}, merged
    )


def _check_alike(name: str, result: Result, other_name: str, other: Result) -> None:
    ours, theirs = result.run["parameters"], other.run["parameters"]
    same_annotation = all(
        result._tables.get(table, pd.DataFrame()).equals(other._tables.get(table, pd.DataFrame()))
        for table in ("cytobands", "genes")
    )
    if result.run["data_sha256"] != other.run["data_sha256"] or not same_annotation:
        difference = "different inputs"
    elif keys := [key for key in ours if ours[key] != theirs.get(key)]:
        difference = f"different parameters ({', '.join(keys)})"
    elif result.run["package_version"] != other.run["package_version"]:
        difference = "different versions of cghseg"
    else:
        return
    raise InputError(f"{name} and {other_name} come from {difference}. Run one of them again.")


def _joined(cohorts: list[Cohort], chroms: list[str], order: list[str]) -> Cohort:
    pieces = {
        c: cohort.probes.iloc[span] for cohort in cohorts for c, span in cohort._spans.items()
    }
    probes = pd.concat([pieces[chrom] for chrom in chroms], ignore_index=True)
    sheet = pd.concat([cohort.samples for cohort in cohorts]).drop_duplicates("sample")
    sheet = tables.in_order(sheet, sample=order)
    sources = tuple(source for cohort in cohorts for source in cohort._sources)
    values = np.full((len(sheet), len(probes)), np.nan)
    whole = replace(cohorts[0], probes=probes, values=values.T, samples=sheet, _sources=sources)
    for cohort in cohorts:
        samples = pd.Index(whole._names).get_indexer(cohort._names)
        for chrom, span in cohort._spans.items():
            values[samples, whole._spans[chrom]] = cohort.values.T[:, span]
    return whole
