"""Positions that can be read, and are probably not what the user thinks."""

from collections.abc import Iterator

import numpy as np

from cghseg.data.builds import chromosomes_of
from cghseg.data.genome import chromosome_keys
from cghseg.read.blocks import Block

FEWEST_CHROMOSOMES = 5  # whose lengths can show the unit
ROUNDED = 0.1  # the share of tied probes from which round numbers are suspect


def position_warnings(block: Block, unit_is_known: bool, has_exponents: bool) -> Iterator[str]:
    """Of a block that is in order."""
    tied = block.pos[1:][(np.diff(block.pos) == 0) & (np.diff(block.chrom) == 0)]
    large = tied[tied >= 1e5]
    last_digit = 10 ** np.maximum(np.log10(large).astype(int) - (5 if has_exponents else 2), 1)
    if np.count_nonzero(large % last_digit == 0) > max(ROUNDED * len(block.pos), 5):
        yield (
            f"{block.file}: {len(tied):,} of {len(block.pos):,} probes share a round position, as "
            "when a spreadsheet has rounded numbers to the form 1.10E+08. Their order is lost. "
            "Export the table again, with positions as whole numbers."
        )
    human, last = chromosomes_of("hg19"), block.last_positions()
    keys = {name: key for name, key in chromosome_keys(last).items() if key in human}
    shares = np.array([1000 * last[name] / human[key].length for name, key in keys.items()])
    can_tell = not unit_is_known and len(shares) >= FEWEST_CHROMOSOMES
    if can_tell and shares.max() < 1.3 and np.quantile(shares, 0.25) > 0.7:
        yield (
            f"{block.file}: positions look like kb, as the chromosomes are a thousandth of their "
            "length. They were taken as bases; if they are kb, give --position-unit kb."
        )
