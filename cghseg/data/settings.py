"""The parameters of a run, checked."""

from dataclasses import asdict, dataclass
from typing import Any

from cghseg.core.arrays import check_count, check_level
from cghseg.errors import InputError

GIVEN = "given"  # stands for the method where the input was segments
THRESHOLDS = (-1.0, -0.15, 0.15, 1.0)


@dataclass(frozen=True)
class Settings:
    """See `segment`. Whatever can change a row of a result is here, and is kept in run.json."""

    group_by: str | None = None
    method: str | None = None
    n_breakpoints: int | None = None
    sensitivity: float = 1.0
    exact: bool | None = None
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
        if self.n_breakpoints is not None:
            check_count("--breakpoints", self.n_breakpoints, 0)
        if not 0.1 <= self.sensitivity <= 4:
            raise InputError(f"--sensitivity must be from 0.1 to 4; got {self.sensitivity!r}.")
        check_count("--max-breakpoints", self.max_breakpoints, 1)
        check_count("--min-probes", self.min_probes, 1)
        check_count("--seed", self.seed, 0)
        check_level(self.alpha)
        limits = self.thresholds
        if limits is None:
            return
        if len(limits) != 4 or not -100 < limits[0] <= limits[1] < 0 < limits[2] <= limits[3] < 100:
            raise InputError(
                "--thresholds takes four ascending log2 ratios, two below 0 and two above, for "
                f"deep loss, loss, gain and amplification; got {limits}."
            )
