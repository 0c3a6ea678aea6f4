"""The report of a run whose samples share their breakpoints."""

import pytest

import cghseg
from tests.builders import cohort_of, noise
from tests.report.browsing import NAMES, go, picture, violations
from tests.segmentation.test_joint import stepping_cohort

# The columns of a canvas that hold the colour of shared breakpoints, at a share of its height
LINES = """([id, share]) => {
  const canvas = byId(id), frame = frameOf(view), y = Math.floor(share * canvas.height);
  const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
  copy.drawImage(canvas, 0, 0);
  const row = copy.getImageData(0, y, canvas.width, 1).data, found = [];
  for (let x = frame.left; x < canvas.width; x++) {
    const [red, green, blue, alpha] = row.slice(4 * x, 4 * x + 4);
    if (alpha && Math.min(red, blue) - green > 15) found.push(frame.toPosition(x + 0.5));
  }
  return found;
}"""
RECORD_TEXT = """() => {
  const fillText = CanvasRenderingContext2D.prototype.fillText, written = [];
  CanvasRenderingContext2D.prototype.fillText = function (text, ...rest) {
    if (this.canvas.id === "heatmap") written.push(text);
    fillText.call(this, text, ...rest);
  };
  draw();
  return written;
}"""


def test_the_explorer_draws_each_groups_breakpoints_and_names_the_groups(visit):
    page = visit(cghseg.segment(stepping_cohort(), "stage", method="joint"))
    go(page, "1:50-150kb")
    page.select_option("#sample", label="s3")
    picture(page, "#profile")
    for canvas, share in ("heatmap", 0.2), ("profile", 0.15):
        found = page.evaluate(LINES, [canvas, share])
        assert found and all(abs(at - 100_500) < 300 for at in found)
    assert page.evaluate(LINES, ["heatmap", 0.8]) == []  # Stage B has none here.
    assert {"A", "B", "s0", "s7"} <= set(page.evaluate(RECORD_TEXT))


def test_the_table_leads_to_the_samples_that_step_and_each_group_has_its_figures(visit):
    page = visit(cghseg.segment(stepping_cohort(), "stage", method="joint"))
    first = page.locator("#shared_breakpoints tbody tr").first
    cells = first.locator("td:visible").all_inner_texts()
    assert cells[1:] == ["A", "100,000-101,000", "3", "s1, s0", "s2"]
    names = [image.get_attribute("alt").split()[-1] for image in page.locator("#shared img").all()]
    assert names == ["genome_A.png", "chromosome_A_1.png", "genome_B.png", "chromosome_B_2.png"]
    assert violations(page) == []
    first.locator("a").click()
    page.wait_for_url("**sort=carriers**")
    assert sorted(page.evaluate("rows.slice(0, 3)")) == [0, 1, 2]


@pytest.mark.filterwarnings("ignore::cghseg.CghsegWarning")
def test_the_summary_says_what_the_paper_method_missed_and_names_stay_text(visit):
    values = noise(400, 6)
    values[50:52, 0] += 3
    values[200:] += 1
    cohort = cohort_of(values, 1, NAMES, stage=["</script>"] * 3 + ["<b>"] * 3)
    page = visit(cghseg.segment(cohort, "stage", method="paper", n_breakpoints=1))
    banner = page.locator("#summary .banner", has_text="paper method has missed").inner_text()
    assert NAMES[0] in banner and "--method joint" in banner
    assert NAMES[0] in page.inner_text("#shared_breakpoints")
    assert "The profiles of </script>" in page.inner_text("#shared")
