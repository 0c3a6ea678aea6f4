from typing import Annotated, Any

from typer import Option

from cghseg.cli.options import Out
from cghseg.cli.terminal import say
from cghseg.options.declaration import Section

PARQUET = Option("--parquet", help="Write the tables as Parquet.", rich_help_panel=Section.OUTPUT)
Parquet = Annotated[bool, PARQUET]


def simulate(out: Out, parquet: Parquet = False, force: bool = False, **given: Any) -> None:
    """Write a simulated cohort, with its true levels beside it."""
    from cghseg.datasets import simulation
    from cghseg.write.folder import publish
    from cghseg.write.tsv import write_tsv

    cohort, truth = simulation.simulate(**given)
    kind = "parquet" if parquet else "tsv"
    with publish(out, "data", force) as new:
        for name, table in ("probes", cohort.to_frame()), ("truth", truth):
            if parquet:
                table.to_parquet(new / f"{name}.parquet", index=False)
            else:
                write_tsv(new / f"{name}.tsv", table)
        write_tsv(new / "samples.tsv", cohort.samples)
    say(f"Wrote simulated probes.{kind}, truth.{kind} and samples.tsv to {out}.")
