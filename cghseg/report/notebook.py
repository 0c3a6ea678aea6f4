"""What a cohort and a result show of themselves in a notebook."""

from html import escape

import pandas as pd
from markupsafe import Markup

from cghseg.analysis.findings import Findings
from cghseg.data.ratios import Ratios
from cghseg.data.sample_measures import missing_shares, noise_levels
from cghseg.errors import counted
from cghseg.report.summary import description, leading_findings
from cghseg.report.warnings import warnings_of

ROWS = 8


def cohort_summary(ratios: Ratios) -> str:
    samples, probes = counted(len(ratios.samples), "sample"), counted(len(ratios.probes), "probe")
    chroms = counted(len(ratios.probes.spans), "chromosome")
    measures = pd.DataFrame({"noise": noise_levels(ratios), "missing": missing_shares(ratios)})
    table = pd.concat([ratios.sheet.reset_index(drop=True), measures.round(3)], axis=1)
    lines = [f"A cohort of {samples} at {probes} on {chroms}.", *ratios.notes[:ROWS]]
    paragraphs = "".join(f"<p>{escape(line)}</p>" for line in lines)
    return paragraphs + table.to_html(index=False, max_rows=ROWS)


def result_summary(findings: Findings) -> str:
    """A notebook has no sections to link to, so the findings are plain text."""
    major, minor = warnings_of(findings)
    said = [("The cohort", description(findings, list(findings.segmented.groups)))]
    leading = leading_findings(findings)
    said += [(topic, Markup.escape(text).striptags()) for topic, text, _ in leading]
    said += [("Warning", text) for text in major + minor]
    return "".join(f"<p><b>{escape(topic)}.</b> {escape(text)}</p>" for topic, text in said)
