from pathlib import Path
from typing import Annotated, Any

from typer import Option

from cghseg.cli import options as shared
from cghseg.cli.normals import read_normals
from cghseg.cli.process import loading_meanwhile, use_threads
from cghseg.cli.terminal import show_notes, show_summary, working
from cghseg.errors import InputError


@shared.with_reading_options
def run(
    probes: shared.Probes,
    out: shared.Out,
    samples: shared.Sheet = None,
    group_by: shared.GroupBy = None,
    normals: shared.Normals = None,
    exclude: shared.Exclude = None,
    within_groups: shared.WithinGroups = False,
    group: shared.Groups = None,
    chrom: Annotated[
        list[str] | None, Option(metavar="NAME", help="Use only this chromosome. Repeatable.")
    ] = None,
    method: Annotated[
        str | None, Option(metavar="NAME", help="refined (the default), joint or paper.")
    ] = None,
    sensitivity: Annotated[
        float, Option(metavar="X", help="Above 1 for more breakpoints, below 1 for fewer.")
    ] = 1.0,
    breakpoints: Annotated[
        int | None,
        Option(
            metavar="K", help="A fixed number for each chromosome, by the joint or paper method."
        ),
    ] = None,
    max_breakpoints: Annotated[
        int, Option(metavar="K", help="The most that the paper method tries.")
    ] = 20,
    alpha: Annotated[
        float, Option(metavar="P", help="The level of the paper method's test.")
    ] = 0.05,
    exact: Annotated[
        bool | None,
        Option(
            "--exact/--screened",
            help="dynMKW's search on long chromosomes. By default, exact for paper alone.",
        ),
    ] = None,
    thresholds: shared.Thresholds = None,
    min_probes: shared.MinProbes = None,
    baseline: shared.Baseline = None,
    recentre: Annotated[
        bool, Option("--recentre", help="Move each sample's commonest level to 0.")
    ] = False,
    genome: shared.Genome = None,
    cytobands: shared.Cytobands = None,
    by_arm: Annotated[
        bool, Option("--by-arm", help="Keep segments from crossing a centromere.")
    ] = False,
    genes: shared.Genes = None,
    patient: shared.Patient = None,
    sex: shared.Sex = None,
    mask: shared.Mask = None,
    sex_chromosomes: shared.SexChromosomes = False,
    contigs: shared.Contigs = False,
    seed: Annotated[int, Option(metavar="N", help="For the permutation tests.")] = 0,
    jobs: shared.Jobs = None,
    no_plots: shared.NoPlots = False,
    formats: shared.Formats = None,
    no_smoothed_tsv: shared.NoSmoothed = False,
    force: shared.Force = False,
    **reading: Any,
) -> None:
    """Segment a cohort, and write tables, figures and a report.

    PROBES may also be a folder from `cghseg prepare`.
    """
    from cghseg.cohort import read_cohort
    from cghseg.read.progress import reporting_to
    from cghseg.write.folder import check_replaceable

    check_replaceable(out, force)
    kinds = shared.figure_formats(no_plots, formats)
    use_threads(jobs)
    with working() as progress, reporting_to(progress):
        is_prepared = len(probes) == 1 and Path(probes[0]).is_dir()
        with loading_meanwhile(jobs, ["cghseg.stages"]):
            cohort = (
                None
                if is_prepared
                else read_cohort(probes, samples, exclude=exclude or (), **reading)
            )
        from cghseg.stages import ByStage, read_prepared, segment
        from cghseg.write.results import write_result

        if cohort is None:
            cohort = prepared = read_prepared(Path(probes[0]), chrom or [])
            if (
                samples
                or normals
                or exclude
                or any(value not in (None, []) for value in reading.values())
                or group_by not in (None, prepared.group_by)
            ):
                raise InputError(
                    "Give the sheet, groups, normals and input options to `cghseg prepare`."
                )
            group_by, within_groups = prepared.group_by, within_groups or prepared.within_groups
            sex = sex or prepared.sex
        show_notes(cohort.notes)
        result = segment(
            cohort,
            group_by,
            method=method,
            n_breakpoints=breakpoints,
            sensitivity=sensitivity,
            within_groups=within_groups,
            groups=group,
            chroms=chrom,
            exact=exact,
            max_breakpoints=max_breakpoints,
            alpha=alpha,
            thresholds=thresholds,
            recentre=recentre,
            genome=genome,
            cytobands=cytobands,
            by_arm=by_arm,
            genes=genes,
            patient=patient,
            sex=sex,
            mask=mask,
            sex_chromosomes=sex_chromosomes,
            seed=seed,
            jobs=jobs,
            normals=read_normals(normals, cohort, reading),
            baseline=baseline,
            min_probes=1 if min_probes is None else min_probes,
            contigs=contigs,
            progress=ByStage(progress),
        )
        write_result(
            result.study,
            out,
            force=force,
            smoothed_tsv=not no_smoothed_tsv,
            formats=kinds,
            progress=progress,
        )
    show_summary(result.study, out)
