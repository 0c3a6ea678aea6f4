"""All that a user asked of a run."""

from dataclasses import dataclass, field

from cghseg.options import Inputs, Settings
from cghseg.parameters import Parameters
from cghseg.read.annotation import Annotation


@dataclass(frozen=True)
class Request:
    settings: Settings
    inputs: Inputs
    annotation: Annotation  # as read from those inputs
    params: Parameters = field(default_factory=Parameters)
