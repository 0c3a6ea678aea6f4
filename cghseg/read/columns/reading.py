"""What a format is given, and what it gives back."""

from collections.abc import Collection
from dataclasses import dataclass, field

from cghseg.options import ReadOptions
from cghseg.read.blocks import Block
from cghseg.read.columns.manifest import Manifest


@dataclass(frozen=True)
class Request:
    options: ReadOptions
    known: Collection[str]  # the samples that the sheet lists
    manifest: Manifest | None = None  # from --positions
    are_frequencies: bool = False  # whether the values are allele frequencies, and so stay as read


@dataclass
class Reading:
    layout: str  # the format's name, as `cghseg check` shows it
    blocks: list[Block]  # sorted
    roles: list[tuple[str, str]]  # each column, and what it was taken for
    notes: list[str]
    build: str | None = None  # the genome build that the file states
    scale: str = "log2"  # that its values were taken to be on
    unused: set[str] = field(default_factory=set)  # the options that have no meaning for it
    traits: dict[str, dict[str, str]] = field(default_factory=dict)  # what it says of each sample
