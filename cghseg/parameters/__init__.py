"""Every statistical parameter of the methods. A run records their values in run.json.

Each field's docstring gives its unit in brackets, its reason, and where its value comes from:

- *Theory*: it follows from a distribution or a definition.
- *Convention*: it is what the field or the cited method uses.
- *Tuned*: it was chosen by looking at scores on the data that are named. The *development sets*
  are the expert-labelled profiles, the melanomas and the planted sets of docs/accuracy.md.

Grids, limits on work and guards against division by zero stay at the top of their modules.
"""

from dataclasses import dataclass, field

from cghseg.parameters.alleles import AlleleParameters
from cghseg.parameters.breakpoints import BreakpointParameters
from cghseg.parameters.calls import CallParameters, SexParameters
from cghseg.parameters.correction import CorrectionParameters
from cghseg.parameters.findings import FlagParameters, RecurrenceParameters, SampleParameters
from cghseg.parameters.noise import NoiseParameters
from cghseg.parameters.ploidy import PloidyParameters
from cghseg.parameters.reference import ReferenceParameters
from cghseg.parameters.sets import SetParameters


@dataclass(frozen=True)
class Parameters:
    """All the parameters together."""

    noise: NoiseParameters = field(default_factory=NoiseParameters)
    correction: CorrectionParameters = field(default_factory=CorrectionParameters)
    breakpoints: BreakpointParameters = field(default_factory=BreakpointParameters)
    calls: CallParameters = field(default_factory=CallParameters)
    sex: SexParameters = field(default_factory=SexParameters)
    recurrence: RecurrenceParameters = field(default_factory=RecurrenceParameters)
    flags: FlagParameters = field(default_factory=FlagParameters)
    samples: SampleParameters = field(default_factory=SampleParameters)
    ploidy: PloidyParameters = field(default_factory=PloidyParameters)
    reference: ReferenceParameters = field(default_factory=ReferenceParameters)
    sets: SetParameters = field(default_factory=SetParameters)
    alleles: AlleleParameters = field(default_factory=AlleleParameters)
