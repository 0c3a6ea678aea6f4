// Sorting and filtering the tables, and following their rows into the explorer.
const COMPARISONS = {
  "<": (a, b) => a < b, "<=": (a, b) => a <= b, ">": (a, b) => a > b, ">=": (a, b) => a >= b,
  "=": (a, b) => a === b, "!=": (a, b) => a !== b,
};
const COMPARISON = /#(\d+)\s*(<=|>=|!=|<|>|=)\s*([^\s<>=]+(?: ?(?:%|[km]b|bp)(?!\S))?)/g;

function sortBy(heading) {
  const body = heading.closest("table").tBodies[0], column = heading.cellIndex;
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  const text = new Intl.Collator("en", { numeric: true }).compare;
  const order = (a, b) => {
    if (!heading.classList.contains("n")) return sign * text(a.textContent, b.textContent);
    return !a.dataset.key - !b.dataset.key || sign * (a.dataset.key - b.dataset.key);
  };
  for (const other of heading.parentNode.cells) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  body.append(...[...body.rows].sort((a, b) => order(a.cells[column], b.cells[column])));
}

/** A test of a row's column, as in q < 0.05, frequency > 20%, width < 2 Mb or change = loss. */
function comparisonTest(heading, sign, value) {
  const holds = COMPARISONS[sign], column = heading.cellIndex;
  if (!heading.classList.contains("n")) {
    const plain = (text) => plainText(text).replace(/_/g, " "); // deep_loss is shown as deep loss
    return (row) => holds(plain(row.cells[column].textContent), plain(value));
  }
  const [, digits, unit] = value.replace(/,/g, "").match(/^(.*?) ?(%|[km]b|bp)?$/);
  const isPercentage = unit === "%" || (heading.dataset.kind === "share" && digits > 1);
  const number = isPercentage ? digits / 100 : digits * (UNITS[unit] ?? 1);
  if (Number.isNaN(number)) throw new RangeError(`“${value}” is not a number.`);
  return (row) => row.cells[column].dataset.key !== undefined && holds(Number(row.cells[column].dataset.key), number);
}

/** A test of a row: that it overlaps a locus such as 9p21 or chr9, or else that a cell holds the word. */
function wordTest(word) {
  const range = /^\d+$/.test(word) ? null : findLocus(word);
  return (row) => {
    const place = range && placeOf(row);
    if (place) return place.to > range.from && place.from <= range.to;
    return [...row.cells].some((cell) => plainText(cell.textContent).includes(word));
  };
}

/** A column may be named by its heading, which can be several words, or as in the TSV file. */
function testsOf(typed, table) {
  const headings = [...table.tHead.rows[0].cells], tests = [];
  let text = ` ${plainText(typed).replace(/≤/g, "<=").replace(/≥/g, ">=").replace(/₂/g, "2")}`;
  const names = headings.flatMap((cell) => [cell.textContent.replace("₂", "2"), cell.dataset.name].map((name) => [name.toLowerCase(), cell.cellIndex]));
  for (const [name, column] of names.sort(([a], [b]) => b.length - a.length)) {
    text = text.replace(new RegExp(` ${name.replace(/[^\w ]/g, "\\$&")}(?=\\s*(?:[<>=]|!=))`, "g"), ` #${column}`);
  }
  const rest = text.replace(COMPARISON, (whole, column, sign, value) => {
    if (!headings[column]) return whole;
    tests.push(comparisonTest(headings[column], sign, value));
    return " ";
  });
  const [, unknown] = rest.match(/(\w+)\s*[<>=!]=?\s*[-.\d]/) ?? [];
  if (unknown) throw new RangeError(`No column is named “${unknown}”.`);
  return [...tests, ...rest.split(/\s+/).filter(Boolean).map(wordTest)];
}

function filterBy(input) {
  const box = input.closest(".table"), table = box.querySelector("table"), all = [...table.tBodies[0].rows];
  let tests = [], said = "";
  try {
    tests = testsOf(input.value, table);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    said = `${error.message} The table is not filtered.`;
  }
  for (const row of all) row.hidden = !tests.every((test) => test(row));
  const count = all.filter((row) => !row.hidden).length, first = all.length < table.dataset.total ? "the first " : "";
  if (tests.length) said = `Filtered by “${input.value.trim()}”: ${count} of ${first}${all.length} rows.`;
  box.querySelector(".status").textContent = said;
}

// These listen on the document, since a sample's page brings a table of its own.
document.addEventListener("input", ({ target }) => target.matches(".filter") && filterBy(target));
document.addEventListener("click", ({ target }) => {
  const heading = target.closest("th"), row = target.closest("tr[data-place]");
  if (heading) sortBy(heading);
  else if (row && !target.closest("a, td details")) location.hash = row.id;
});
