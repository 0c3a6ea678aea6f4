// Sorting and filtering the tables, and following their rows into the explorer.
function sortBy(heading) {
  const body = heading.closest("table").tBodies[0], column = heading.cellIndex;
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  const text = new Intl.Collator("en", { numeric: true }).compare;
  const order = (a, b) => {
    if (a.dataset.key === undefined) return sign * text(a.textContent, b.textContent);
    return (a.dataset.key === "") - (b.dataset.key === "") || sign * (a.dataset.key - b.dataset.key);
  };
  for (const other of heading.parentNode.cells) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  body.append(...[...body.rows].sort((a, b) => order(a.cells[column], b.cells[column])));
}

/** A test of a row: that some cell holds the word, or that a column is as in q<0.05 or chrom=9. */
function testOf(word, headings) {
  const [, name, sign, value] = word.match(/^(.+?)([<>=])=?(.+)$/) ?? [], column = headings.indexOf(name);
  if (column < 0) return (row) => [...row.cells].some((cell) => cell.textContent.toLowerCase().includes(word));
  return (row) => {
    const cell = row.cells[column], number = parseFloat(cell.dataset.key);
    if (sign === "=") return cell.textContent.toLowerCase() === value || number === Number(value);
    return sign === "<" ? number <= Number(value) : number >= Number(value);
  };
}

function filterBy(input) {
  const table = byId(input.dataset.table), all = [...table.tBodies[0].rows];
  const headings = [...table.tHead.rows[0].cells].map((cell) => cell.textContent.toLowerCase());
  const tests = input.value.toLowerCase().split(/\s+/).filter(Boolean).map((word) => testOf(word, headings));
  for (const row of all) row.hidden = !tests.every((test) => test(row));
  input.nextElementSibling.textContent = tests.length ? `${all.filter((row) => !row.hidden).length} of ${all.length} rows` : "";
}

for (const table of document.querySelectorAll(".sortable")) {
  for (const heading of table.tHead.rows[0].cells) heading.addEventListener("click", () => sortBy(heading));
  [...table.tBodies[0].rows].forEach((row, number) => {
    if (!Object.keys(data.links[table.id][number]).length) return;
    row.tabIndex = 0;
    row.addEventListener("click", ({ target }) => target.closest("details") || follow(`${table.id}-${number}`));
    row.addEventListener("keydown", ({ key, target }) => key === "Enter" && target === row && follow(`${table.id}-${number}`));
  });
}
for (const input of document.querySelectorAll(".filter")) input.addEventListener("input", () => filterBy(input));
