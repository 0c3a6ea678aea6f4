"""Grouping a command's options by their purpose, with the few that most people need first."""

from collections.abc import Iterable, Sequence
from typing import Any

from typer.core import TyperCommand

MAIN = "Main options"
SECTIONS = {
    MAIN: "--out --samples --group-by --genome --with --survival --to --force",
    "What to draw": "--sample --region --gene --label --cluster --track",
    "Which samples and chromosomes": "--exclude --group --chrom --show",
    "Segmentation": "--sensitivity --normals --reference --joint-by --by-arm --method "
    "--within-groups",
    "dynMKW, for --method joint and paper": "--breakpoints --max-breakpoints --alpha --exact",
    "Allele frequencies": "--baf --germline-baf --alleles",
    "Calls": "--sex --baseline --recentre --thresholds --min-probes --constitutional",
    "Tests": "--patient --order --pool --adjust --mask --sex-chromosomes --contigs --seed",
    "Bands and genes": "--genome --cytobands --genes --known-genes",
    "The simulated cohort": "--probes --chroms --amplitude --shared --private --focal --unshared "
    "--rearranged",
    "Its noise": "--noise --waves --wave-length --outliers --missing",
    "Output": "--no-plots --format --width --height --dpi --limits --no-smoothed-tsv --parquet",
    "Input files that are not recognised": "--chrom-column --position-column --probe-column "
    "--sample-column --value-column --ignore-column --scale --position-unit --positions "
    "--tumour-dye --reverse --encoding --worksheet",
    "Other options": "--jobs --help",
}
FEW = 8  # options; so few are listed together


def sections(options: Iterable[Any]) -> dict[str, list[Any]]:
    """The options under each heading. One that no section lists is among the other options."""
    left = list(options)
    if len(left) <= FEW:
        return {"Options": left}
    found = {}
    for heading, flags in SECTIONS.items():
        found[heading] = [own for flag in flags.split() for own in left if flag in own.opts]
        if heading == MAIN and len(found[heading]) == 1:  # It is no main option of this command.
            found[heading] = []
        left = [own for own in left if own not in found[heading]]
    found["Other options"][:0] = left
    return {heading: own for heading, own in found.items() if own}


def parts(parameters: Sequence[Any]) -> dict[str, list[Any]]:
    """The arguments, if there are any, and then the sections of options."""
    arguments = [own for own in parameters if own.param_type_name == "argument"]
    options = sections(own for own in parameters if own not in arguments)
    return {heading: own for heading, own in {"Arguments": arguments, **options}.items() if own}


class GroupedCommand(TyperCommand):
    def format_options(self, ctx: Any, formatter: Any) -> None:
        for heading, parameters in parts(self.get_params(ctx)).items():
            with formatter.section(heading):
                formatter.write_dl([own.get_help_record(ctx) for own in parameters])
