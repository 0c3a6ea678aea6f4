// Sorting and filtering the tables, and following their rows into the explorer.
const COMPARISONS = {
  "<": (a, b) => a < b, "<=": (a, b) => a <= b, ">": (a, b) => a > b, ">=": (a, b) => a >= b,
  "=": (a, b) => a === b, "!=": (a, b) => a !== b,
};
const COMPARISON = /#(\d+)\s*(<=|>=|!=|<|>|=)\s*([^\s<>=]+(?: ?(?:%|[km]b|bp)(?!\S))?)/g;
const CONTROLS = "a, button, summary";

function sortBy(heading, sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1) {
  const body = heading.closest("table").tBodies[0], column = heading.cellIndex;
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

/** A test of a row: that it overlaps a gene, a band or a range, or that a cell has the whole word. A star stands for any letters. */
function wordTest(word, table) {
  const pattern = word.replace(/[^\w*]/g, "\\$&").replace(/\*/g, "[^\\s,]*");
  const whole = new RegExp(`(^|[\\s,;(])${pattern}($|[\\s,;)]|\\.(\\s|$))`);
  const hasWord = (row) => [...row.cells].some((cell) => isWords(cell) && whole.test(plainText(cell.textContent)));
  // A gene's alias, such as T1, gives way to a word of the table.
  const isLocus = findLocus(word) || genesNamed(word).length || ![...table.tBodies[0].rows].some(hasWord);
  const range = isLocus && table.querySelector("[data-place]") && findRange(word);
  if (range?.question) throw new RangeError(range.question);
  return (row) => {
    const place = range && placeOf(row);
    // A change may end anywhere before the next probe, so a gene there may be in it.
    const [from, to] = range?.isGene ? [place?.left, place?.right] : [place?.from, place?.to];
    return (to > range?.from && from <= range?.to) || hasWord(row);
  };
}

const isWords = (cell) => !cell.classList.contains("n") && !/^[\d,]+ of [\d,]+$/.test(cell.textContent);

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
  const words = rest.replace(/(\d) ?- ?(?=\d)/g, "$1-").replace(/(\d) ([km]b|bp)\b/g, "$1$2").split(/\s+/);
  return [...tests, ...words.filter(Boolean).map((word) => wordTest(word, table))];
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

/** The filters and the orders that the reader has chosen, as names and values for the address. */
function* tableStates() {
  for (const table of document.querySelectorAll("table")) {
    const typed = table.closest(".table").querySelector(".filter")?.value, heading = table.querySelector("[aria-sort]");
    if (typed) yield [`filter.${table.id}`, typed];
    if (heading) yield [`order.${table.id}`, (heading.ariaSort === "ascending" ? "" : "-") + heading.dataset.name];
  }
}

/** Restore those. Each table also becomes one stop for the Tab key. */
function restoreTables(said) {
  for (const table of document.querySelectorAll("table")) {
    for (const control of table.querySelectorAll(`:is(${CONTROLS}):not([tabindex])`)) control.tabIndex = -1;
    const input = table.closest(".table").querySelector(".filter"), typed = said.get(`filter.${table.id}`) ?? "";
    if (input && input.value !== typed) filterBy(Object.assign(input, { value: typed }));
    const order = said.get(`order.${table.id}`), heading = [...table.tHead.rows[0].cells].find(({ dataset }) => [dataset.name, `-${dataset.name}`].includes(order));
    if (heading) sortBy(heading, order.startsWith("-") ? -1 : 1);
  }
}

/** Within a table, up and down go from row to row, and left and right along one. */
function moveFocus(event) {
  const box = event.target.closest(".scroll"), way = { ArrowDown: 1, ArrowUp: -1, ArrowRight: 1, ArrowLeft: -1 }[event.key];
  if (!box || !way) return;
  const controlsOf = (row) => [...row.querySelectorAll(CONTROLS)].filter((control) => control.offsetParent);
  const row = event.target.closest("tr"), rows = [...box.querySelectorAll("tr:not([hidden])")].filter((other) => other.querySelector(CONTROLS));
  const isAlong = /Left|Right/.test(event.key);
  const next = isAlong ? row && controlsOf(row)[controlsOf(row).indexOf(event.target) + way] : rows[rows.indexOf(row) + way]?.querySelector(CONTROLS);
  if (!next) return; // The table scrolls instead.
  event.preventDefault();
  next.focus();
}

function changedTable(element) {
  view.at = element.closest(".table").querySelector("table").id;
  saveAddress();
}

// These listen on the document, since a sample's page brings a table of its own.
document.addEventListener("keydown", moveFocus);
document.addEventListener("input", ({ target }) => {
  if (!target.matches(".filter")) return;
  filterBy(target);
  changedTable(target);
});
document.addEventListener("click", ({ target }) => {
  const heading = target.closest("th"), row = target.closest("tr");
  if (heading) {
    sortBy(heading);
    changedTable(heading);
    // A touch screen shows no tooltip.
    heading.closest(".table").querySelector(".meaning").textContent = `${heading.textContent}: ${heading.title}`;
  } else if (placeOf(row) && !target.closest("a, td details")) location.hash = row.id;
});
