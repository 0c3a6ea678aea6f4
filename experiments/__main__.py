import argparse
from functools import partial
from pathlib import Path

import cghseg
from cghseg.figures.files import Figures, save
from cghseg.write.folder import publish
from cghseg.write.tsv import write_tsv
from experiments import claims, figures
from experiments.trials import run_trials, summarise


def main() -> None:
    parser = argparse.ArgumentParser("python -m experiments", description="Repeat the paper's.")
    parser.add_argument("-o", "--out", type=Path, default=Path("results/experiments"))
    parser.add_argument("--quick", action="store_true", help="20 replications in place of 1,000")
    parser.add_argument("--from", dest="source", help="a copy of CGHdataset.csv, if offline")
    parser.add_argument("--no-bladder", action="store_true", help="skip the figures of T1 tumours")
    options = parser.parse_args()

    drawings = {} if options.no_bladder else _tumour_figures(options.source)
    trials = run_trials(20, (-4, 4, 16)) if options.quick else run_trials(1000)
    summary, verdicts = summarise(trials), "\n".join(claims.table(trials))
    drawings |= {
        "signal": figures.signal,
        "slope": figures.slope,
        "known_count": partial(figures.known_count, summary),
        "unknown_count": partial(figures.unknown_count, summary),
    }
    with publish(options.out, "experiments", force=True) as new:
        write_tsv(new / "summary.tsv", summary)
        (new / "claims.md").write_text(verdicts.lstrip() + "\n", encoding="utf-8")
        save(drawings, new, ["png", "pdf"])
    print(f"{verdicts}\n\nWrote {options.out}")


def _tumour_figures(source: str | None) -> Figures:
    result = cghseg.segment(
        cghseg.fetch_bladder(source), "stage", method="paper", groups=["T1"], genome="hg17"
    )
    return {
        "t1_genome": partial(cghseg.plot.profiles, result),
        "t1_chromosome_10": partial(cghseg.plot.chromosome, result, "10"),
    }


if __name__ == "__main__":
    try:
        main()
    except cghseg.InputError as error:
        raise SystemExit(f"Error: {error}") from None
