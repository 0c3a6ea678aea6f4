from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from cghseg.cli import options as shared
from cghseg.cli.process import loading_meanwhile, use_threads
from cghseg.cli.terminal import show_notes, show_summary, working
from cghseg.errors import InputError


def analyse(
    segments: Annotated[
        list[str],
        Argument(
            metavar="SEGMENTS...", help="One file, or one for each sample; or a result folder."
        ),
    ],
    out: shared.Out,
    samples: shared.Sheet = None,
    group_by: shared.GroupBy = None,
    group: shared.Groups = None,
    exclude: shared.Exclude = None,
    genome: shared.Genome = None,
    cytobands: shared.Cytobands = None,
    genes: shared.Genes = None,
    mask: shared.Mask = None,
    patient: shared.Patient = None,
    sex: shared.Sex = None,
    baseline: shared.Baseline = None,
    thresholds: shared.Thresholds = None,
    min_probes: shared.MinProbes = None,
    sex_chromosomes: shared.SexChromosomes = False,
    contigs: shared.Contigs = False,
    seed: Annotated[int | None, Option(metavar="N", help="For the permutation tests.")] = None,
    jobs: shared.Jobs = None,
    no_plots: shared.NoPlots = False,
    formats: shared.Formats = None,
    no_smoothed_tsv: shared.NoSmoothed = False,
    force: shared.Force = False,
    chrom_column: shared.ChromColumn = None,
    position_column: shared.PositionColumn = None,
    sample_column: shared.SampleColumn = None,
    value_column: Annotated[
        str | None, Option(metavar="NAME", help="Input: the column of levels.")
    ] = None,
    scale: shared.Scale = None,
    position_unit: shared.PositionUnit = None,
    encoding: shared.Encoding = None,
    worksheet: shared.Worksheet = None,
) -> None:
    """Call segments and find what recurs, with no new fit.

    SEGMENTS are .seg files, CNVkit's .cns, GATK's segments or a segments.tsv. A result folder keeps
    its genome and its options, and takes new labels. The sheet may list only some of the samples.
    """
    from cghseg.write.folder import check_replaceable

    check_replaceable(out, force)
    kinds = shared.figure_formats(no_plots, formats)
    use_threads(jobs)
    reading = {
        "chrom_column": chrom_column,
        "position_column": position_column,
        "sample_column": sample_column,
        "value_column": value_column,
        "scale": scale,
        "position_unit": position_unit,
        "encoding": encoding,
        "worksheet": worksheet,
    }
    with working() as progress:
        from cghseg import read_result, read_segments
        from cghseg import reanalysis as library
        from cghseg.write.results import write_result

        is_result = len(segments) == 1 and Path(segments[0]).is_dir()
        if is_result and any(reading.values()):
            raise InputError(f"{segments[0]} is a result, so it takes no input options. Drop them.")
        with loading_meanwhile(jobs, []):
            given = (
                read_result(segments[0])
                if is_result
                else read_segments(segments, samples, **reading)
            )
        result = library.analyse(
            given,
            group_by,
            samples=samples if is_result else None,
            groups=group,
            exclude=exclude,
            genome=genome,
            cytobands=cytobands,
            genes=genes,
            mask=mask,
            patient=patient,
            sex=sex,
            baseline=baseline,
            thresholds=thresholds,
            min_probes=min_probes,
            sex_chromosomes=sex_chromosomes or None,
            contigs=contigs or None,
            seed=seed,
            jobs=jobs,
        )
        show_notes(result.run["notes"])
        write_result(
            result.study,
            out,
            force=force,
            smoothed_tsv=not no_smoothed_tsv,
            formats=kinds,
            progress=progress,
        )
    show_summary(result.study, out)
