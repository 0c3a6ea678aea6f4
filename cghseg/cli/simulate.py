from typing import Annotated

from typer import Option

from cghseg.cli import options as shared
from cghseg.cli.terminal import say


def simulate(
    out: shared.Out,
    probes: Annotated[int, Option(metavar="N", help="Probes in the genome.")] = 2400,
    samples: Annotated[int, Option(metavar="N", help="Samples, in three stages.")] = 30,
    chroms: Annotated[int, Option(metavar="N", help="The number of chromosomes.")] = 22,
    noise: Annotated[float, Option(metavar="SD", help="The noise of a typical sample.")] = 0.1,
    amplitude: Annotated[
        float, Option(metavar="SDS", help="The height of a typical event, in noise SDs.")
    ] = 4.0,
    shared_events: Annotated[
        int, Option("--shared", metavar="N", help="Shared events in all.")
    ] = 24,
    private: Annotated[float, Option(metavar="X", help="Private events per sample.")] = 1.5,
    focal: Annotated[float, Option(metavar="X", help="Events of 2 to 5 probes per sample.")] = 0.5,
    unshared: Annotated[
        int, Option(metavar="N", help="Recurrent regions whose ends differ in each carrier.")
    ] = 0,
    rearranged: Annotated[
        float, Option(metavar="X", help="Chromosomes with many breakpoints, per sample.")
    ] = 0.0,
    waves: Annotated[float, Option(metavar="SDS", help="Height of the shared waves.")] = 0.4,
    wave_length: Annotated[
        float | None,
        Option(metavar="PROBES", help="The length of the waves. By default, about 5 Mb."),
    ] = None,
    outliers: Annotated[
        float, Option(metavar="SHARE", help="Cells with noise 10 dB stronger.")
    ] = 0.01,
    missing: Annotated[float, Option(metavar="SHARE", help="Missing cells.")] = 0.03,
    seed: Annotated[int, Option(metavar="N", help="The same seed gives the same cohort.")] = 0,
    parquet: Annotated[
        bool, Option("--parquet", help="Write probes and truth as Parquet.")
    ] = False,
    force: shared.Force = False,
) -> None:
    """Write a simulated cohort, with its true levels beside it."""
    from cghseg.datasets import simulation
    from cghseg.write.folder import publish
    from cghseg.write.tsv import write_tsv

    cohort, truth = simulation.simulate(
        probes,
        samples,
        n_chroms=chroms,
        noise=noise,
        amplitude=amplitude,
        shared=shared_events,
        private=private,
        focal=focal,
        unshared=unshared,
        rearranged=rearranged,
        waves=waves,
        wave_length=wave_length,
        outliers=outliers,
        missing=missing,
        seed=seed,
    )
    kind = "parquet" if parquet else "tsv"
    with publish(out, "data", force) as new:
        for name, table in ("probes", cohort.to_frame()), ("truth", truth):
            if parquet:
                table.to_parquet(new / f"{name}.parquet", index=False)
            else:
                write_tsv(new / f"{name}.tsv", table)
        write_tsv(new / "samples.tsv", cohort.samples)
    say(f"Wrote simulated probes.{kind}, truth.{kind} and samples.tsv to {out}.")
