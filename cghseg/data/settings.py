"""The parameters of a run, checked."""

from dataclasses import asdict, dataclass
from typing import Any

from cghseg.core.arrays import check_count, check_level
from cghseg.errors import InputError, listing

GIVEN = "given"  # stands for the method where the input was segments
METHODS = ("refined", "joint", "paper")
THRESHOLDS = (-1.0, -0.15, 0.15, 1.0)


@dataclass(frozen=True)
class Settings:
    """See `segment`. Whatever can change a row of a result is here, and is kept in run.json."""

    group_by: str | None = None
    method: str = "refined"
    n_breakpoints: int | None = None
    sensitivity: float = 1.0
    exact: bool = False
    max_breakpoints: int = 20
    alpha: float = 0.05
    thresholds: tuple[float, ...] | None = None  # None calls each sample on its own scale
    recentre: bool = False
    by_arm: bool = False
    patient: str | None = None
    sex_chromosomes: bool = False
    seed: int = 0
    within_groups: bool = False
    sex: str | None = None
    baseline: str | None = None
    contigs: bool = False
    min_probes: int = 1

    @classmethod
    def from_record(cls, record: dict[str, Any]) -> "Settings":
        thresholds = record["thresholds"] and tuple(record["thresholds"])
        # Release 1.0.0 always fitted within groups, and did not record that.
        fields: dict[str, Any] = {"within_groups": True} | record | {"thresholds": thresholds}
        return cls(**fields)

    def to_record(self) -> dict[str, Any]:
        return asdict(self) | {"thresholds": self.thresholds and list(self.thresholds)}

    def __post_init__(self) -> None:
        if self.method not in (*METHODS, GIVEN):
            raise InputError(f"--method must be one of {listing(METHODS)}; got {self.method!r}.")
        if self.n_breakpoints is not None:
            check_count("--breakpoints", self.n_breakpoints, 0)
            if self.method == "refined":
                raise InputError(
                    "The refined method finds its own number of breakpoints. Use --sensitivity, "
                    "or give --breakpoints with --method joint or paper."
                )
        if not 0.1 <= self.sensitivity <= 4:
            raise InputError(f"--sensitivity must be from 0.1 to 4; got {self.sensitivity!r}.")
        if self.sensitivity != 1 and (self.method == "paper" or self.n_breakpoints is not None):
            raise InputError("--sensitivity cannot go with --breakpoints or --method paper.")
        check_count("--max-breakpoints", self.max_breakpoints, 1)
        check_count("--min-probes", self.min_probes, 1)
        check_count("--seed", self.seed, 0)
        check_level(self.alpha)
        cuts = self.thresholds
        if cuts is None:
            return
        if len(cuts) != 4 or not -100 < cuts[0] <= cuts[1] < 0 < cuts[2] <= cuts[3] < 100:
            raise InputError(
                "--thresholds takes four ascending log2 ratios, two below 0 and two above, for "
                f"deep loss, loss, gain and amplification; got {cuts}."
            )
