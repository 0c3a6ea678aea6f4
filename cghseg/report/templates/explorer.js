// The view, which is kept in the address, and the ways to change it.
const byId = (id) => document.getElementById(id);
const tracks = byId("tracks"), tip = byId("tip");
const NARROWEST = Math.min(200, GENOME);
const view = { from: 0, to: GENOME, mark: null, sort: "group", sample: null, row: "" };
let rows = [], pending = 0, saving = 0, drag = null;

function linkOf(row) {
  const [table, number] = row.split("-");
  return Object.hasOwn(data.links, table) ? data.links[table][Number(number)] : undefined;
}

/** The samples in order. A block is a run of them that belong together, such as a group. */
function sortRows() {
  const mark = view.mark ?? (view.from + view.to) / 2, all = [...groupOf.keys()];
  const levels = new Map(all.map((sample) => [sample, segments.level[segmentAt(sample, mark)] ?? 0]));
  let carriers = new Set(linkOf(view.row)?.carriers);
  if (!carriers.size) carriers = new Set(all.filter((sample) => segments.call[segmentAt(sample, mark)]));
  const sign = all.reduce((sum, sample) => sum + levels.get(sample), 0) < 0 ? 1 : -1;
  const orders = {
    group: (a, b) => groupOf.get(a) - groupOf.get(b) || data.burden[a] - data.burden[b],
    burden: (a, b) => data.burden[b] - data.burden[a],
    level: (a, b) => sign * (levels.get(a) - levels.get(b)),
    carriers: (a, b) => carriers.has(b) - carriers.has(a) || Math.abs(levels.get(b)) - Math.abs(levels.get(a)),
  };
  view.blockOf = (sample) => {
    if (view.sort === "carriers") return carriers.has(sample) ? "Carriers" : "Others";
    return view.sort === "group" ? data.groups[groupOf.get(sample)].name : "Samples";
  };
  rows = all.sort(orders[view.sort]);
}

function draw() {
  const frame = frameOf(view), owners = new Map(rows.map((sample) => [sample, columnsOf(sample, view, frame)]));
  drawAxis(view, frame);
  drawFrequency(view, frame, rows, owners);
  drawHeatmap(view, frame, rows, owners);
  drawProfile(view, frame);
}

function show(changes) {
  Object.assign(view, changes);
  const width = Math.max(NARROWEST, Math.min(view.to - view.from, GENOME));
  view.from = Math.max(0, Math.min((view.from + view.to - width) / 2, GENOME - width));
  view.to = view.from + width;
  if (["sort", "mark", "row"].some((name) => name in changes)) sortRows();
  byId("sort").value = view.sort;
  byId("sample").value = view.sample ?? "";
  const marked = view.mark === null ? "" : `; marked: ${locusName(view.mark)} ${bandName(view.mark)}`;
  byId("where").textContent = (width === GENOME ? "Whole genome" : rangeName(view.from, view.to)) + marked;
  cancelAnimationFrame(pending);
  pending = requestAnimationFrame(draw);
  // Browsers limit how often the address may change, so during a drag or a scroll it waits.
  clearTimeout(saving);
  if (changes.gradual) saving = setTimeout(saveAddress, 120);
  else saveAddress();
}

function saveAddress() {
  const said = new URLSearchParams();
  if (view.to - view.from < GENOME) said.set("view", rangeName(view.from, view.to).replace(/,/g, ""));
  if (view.mark !== null) said.set("mark", locusName(view.mark).replace(/,/g, ""));
  if (view.sort !== "group") said.set("sort", view.sort);
  if (view.sort === "carriers") said.set("row", view.row);
  if (view.sample !== null) said.set("sample", data.samples[view.sample]);
  const hash = String(said).replace(/%3A/g, ":");
  if (hash !== location.hash.slice(1)) history.replaceState(null, "", `#${hash}`);
}

function readAddress() {
  const said = new URLSearchParams(location.hash.slice(1)), sample = data.samples.indexOf(said.get("sample"));
  const { from, to } = findRange(said.get("view") ?? "") ?? { from: 0, to: GENOME };
  const sort = [...byId("sort").options].some(({ value }) => value === said.get("sort")) ? said.get("sort") : "group";
  const mark = findRange(said.get("mark") ?? "")?.from ?? null;
  show({ from, to, mark, sort, row: said.get("row") ?? "", sample: groupOf.has(sample) ? sample : null });
}

/** A range with some probes on either side, within its chromosome. */
function padded(from, to) {
  const chrom = chromAt(to), margin = (to - from) / 4;
  const before = probes[Math.max(firstFrom(probes, from) - 10, 0)] ?? from - 1e6;
  const after = probes[Math.min(firstFrom(probes, to) + 10, probes.length - 1)] ?? to + 1e6;
  return { from: Math.max(Math.min(from - margin, before), offsets[chrom]), to: Math.min(Math.max(to + margin, after), offsets[chrom + 1]) };
}

/** Go where a row of a table leads. */
function follow(row) {
  const link = linkOf(row), offset = offsets[data.chroms.indexOf(link.chrom)], sample = data.samples.indexOf(link.sample);
  if (link.chrom === undefined) show({ sample: groupOf.has(sample) ? sample : null });
  else {
    show({ ...padded(offset + link.start, offset + link.end), mark: offset + link.summit, sort: "carriers", row });
    if (link.carriers.length) show({ sample: rows[0] }); // The probes of the clearest carrier
  }
  byId("explorer").scrollIntoView();
  tracks.focus({ preventScroll: true });
}

function zoom(factor, centre = view.from < view.mark && view.mark < view.to ? view.mark : (view.from + view.to) / 2, gradual = false) {
  show({ from: centre - (centre - view.from) * factor, to: centre + (view.to - centre) * factor, gradual });
}

function pan(bases, gradual = false) {
  show({ from: view.from + bases, to: view.to + bases, gradual });
}

function stepSample(way) {
  show({ sample: rows[Math.max(0, Math.min(rows.indexOf(view.sample) + way, rows.length - 1))] });
}

/** The position under the pointer, the bases in a pixel, and the sample or the panel there. */
function pointedAt(event) {
  const frame = frameOf(view), canvas = document.elementFromPoint(event.clientX, event.clientY) ?? tracks;
  const box = canvas.getBoundingClientRect(), y = event.clientY - box.top, x = event.clientX - box.left;
  const sample = { heatmap: rows[Math.floor(y / rowHeight(rows))], profile: view.sample }[canvas.id];
  const panel = canvas.id === "frequency" ? panelsOf(rows)[Math.floor((y / box.height) * panelsOf(rows).length)] : undefined;
  return { position: frame.toPosition(Math.max(x, frame.left)), pixel: 1 / frame.scale, sample, panel };
}

function describe({ position, pixel, sample, panel }) {
  const lines = [`${locusName(position)} ${bandName(position)}`], at = (own) => segmentAt(own, position - pixel / 2, position + pixel / 2);
  if (panel) {
    const calls = panel.members.map((own) => segments.call[at(own)]);
    lines.push(`${panel.name}: ${calls.filter((c) => c > 0).length} gained and ${calls.filter((c) => c < 0).length} lost, of ${calls.length}`);
  } else if (sample !== undefined) {
    const k = at(sample), group = data.groups.length > 1 ? ` (${data.groups[groupOf.get(sample)].name})` : "";
    const error = segments.error[k] ? ` ± ${segments.error[k].toFixed(2)}` : "";
    lines.unshift(data.samples[sample] + group);
    lines.push(k === undefined ? "no data" : `log₂ ratio ${segments.level[k].toFixed(2)}${error}, ${CALLS[segments.call[k] + 2]}`);
  }
  return lines.join("\n");
}

tracks.addEventListener("pointerdown", (event) => { drag = { x: event.clientX, moved: false }; });
window.addEventListener("pointercancel", () => { drag = null; });
window.addEventListener("pointermove", (event) => {
  if (drag && (drag.moved || Math.abs(event.clientX - drag.x) > 3)) {
    pan((drag.x - event.clientX) / frameOf(view).scale, true);
    drag = { x: event.clientX, moved: true };
  }
  tip.hidden = Boolean(drag?.moved) || !tracks.contains(event.target);
  if (tip.hidden) return;
  tip.textContent = describe(pointedAt(event));
  tip.style.left = `${Math.max(0, Math.min(event.clientX + 14, window.innerWidth - tip.offsetWidth - 20))}px`;
  tip.style.top = `${Math.min(event.clientY + 14, window.innerHeight - tip.offsetHeight)}px`;
});
window.addEventListener("pointerup", (event) => {
  if (drag && !drag.moved) {
    const { position, sample } = pointedAt(event);
    show(sample === undefined ? { mark: position, sort: "level" } : { sample });
    if (sample !== undefined) requestAnimationFrame(() => byId("profile").scrollIntoView({ block: "nearest" }));
  }
  drag = null;
});
window.addEventListener("scroll", () => { tip.hidden = true; });
tracks.addEventListener("wheel", (event) => {
  if (event.deltaY > 0 && view.to - view.from >= GENOME) return; // The page scrolls on.
  event.preventDefault();
  zoom(2 ** Math.max(-1, Math.min(event.deltaY / 200, 1)), pointedAt(event).position, true);
}, { passive: false });
tracks.addEventListener("keydown", (event) => {
  const quarter = (view.to - view.from) / 4;
  const action = {
    "+": () => zoom(0.5), "=": () => zoom(0.5), "-": () => zoom(2),
    ArrowLeft: () => pan(-quarter), ArrowRight: () => pan(quarter),
    ArrowUp: () => stepSample(-1), ArrowDown: () => stepSample(1),
    Home: () => show({ from: 0, to: GENOME }), Escape: () => show({ sample: null }),
  }[event.key];
  if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  action();
});

byId("controls").addEventListener("submit", (event) => {
  event.preventDefault();
  const typed = byId("place").value, range = findRange(typed);
  if (range) show({ ...(range.pad ? padded(range.from, range.to) : range), mark: (range.from + range.to) / 2 });
  else byId("where").textContent = `“${typed}” is not found.${genes.length ? "" : " Genes and bands come with --genome."}`;
});
byId("zoom-in").addEventListener("click", () => zoom(0.5));
byId("zoom-out").addEventListener("click", () => zoom(2));
byId("whole").addEventListener("click", () => show({ from: 0, to: GENOME }));
byId("sort").addEventListener("change", ({ target }) => {
  show({ sort: target.value, mark: view.mark ?? (target.value === "level" ? (view.from + view.to) / 2 : null) });
});
byId("sample").addEventListener("change", ({ target }) => show({ sample: target.value === "" ? null : Number(target.value) }));
for (const sample of groupOf.keys()) byId("sample").add(new Option(data.samples[sample], sample));
window.addEventListener("hashchange", readAddress);
window.addEventListener("resize", draw);

document.body.classList.add("scripted");
readAddress();
if (location.hash.length > 1) byId("explorer").scrollIntoView();
