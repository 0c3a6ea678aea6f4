import io
import random
from contextlib import suppress

import pytest

import cghseg
from cghseg.read.annotation import read_cytobands, read_genes
from tests.builders import cohort_of, noise
from tests.read.test_bad_input import damaged

BANDS = """\
chr1\t0\t30000\tp12\tgneg
chr1\t30000\t50000\tp11\tacen
chr1\t50000\t60000\tq11\tacen
chr1\t60000\t200000\tq12\tgpos50
chrM\t0\t16569\t\tgneg
"""
GENES = 'track name="some genes"\nchr1\t80000\t81000\tINSIDE\t0\t+\nchr1\t10\t900\tOUTSIDE\t0\t-\n'


def test_tables_gain_arm_and_band_and_by_arm_cuts_at_the_centromere():
    cohort = cohort_of(noise(100, 2))
    whole = cghseg.segment(cohort, cytobands=io.StringIO(BANDS))
    assert whole.regions[["arm", "band"]].to_numpy().tolist() == [["pq", "p12-q12"]]
    arms = cghseg.segment(cohort, cytobands=io.StringIO(BANDS), by_arm=True).segments
    assert arms[["start", "end", "arm", "band"]].to_numpy().tolist() == 2 * [
        [1000, 50_000, "p", "p12-p11"],
        [51_000, 100_000, "q", "q11-q12"],
    ]


def test_bands_of_another_build_are_noticed():
    with pytest.warns(cghseg.CghsegWarning, match="same genome build"):
        cghseg.segment(cohort_of(noise(300, 2)), cytobands=io.StringIO(BANDS))


def test_a_peak_lists_its_genes():
    values = noise(200, 10)
    values[75:90, :6] += 0.6
    [peak] = cghseg.segment(cohort_of(values), genes=io.StringIO(GENES)).recurrent.itertuples()
    assert peak.genes == "INSIDE"


@pytest.mark.filterwarnings("ignore::cghseg.CghsegWarning")
@pytest.mark.parametrize(("read", "text"), [(read_cytobands, BANDS), (read_genes, GENES)])
def test_any_damage_ends_in_intervals_or_our_own_error(read, text):
    rng = random.Random(0)
    for _ in range(300):
        with suppress(cghseg.InputError):
            table, _ = read(damaged(text, rng), ["1"])
            assert (table["start"] >= 1).all() and (table["end"] >= table["start"] - 1).all()
