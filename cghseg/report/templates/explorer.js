// The view, which is kept in the address, and the ways to change it.
const tracks = byId("tracks"), tip = byId("tip");
const NARROWEST = Math.min(200, GENOME);
const view = { from: 0, to: GENOME, mark: null, sort: "group", sample: null, row: "", at: "" };
const IS_ALONE = data.samples.length === 1;
let rows = [], pending = 0, saving = 0, drag = null;

/** Where a row of a table lies, and its carriers. It is undefined for a row that lies nowhere. */
function placeOf(row) {
  if (!row?.dataset.place) return undefined;
  const [chrom, start, end, summit, left, right] = row.dataset.place.split(" ").map(Number), offset = offsets[chrom];
  const carriers = (row.dataset.carriers ?? "").split(" ").filter(Boolean).map(Number);
  return { from: offset + start, to: offset + end, summit: offset + summit, left: offset + left, right: offset + right, carriers };
}

/** The samples in order. A block is a run of them that belong together, such as a group. */
function sortRows() {
  const mark = view.mark ?? (view.from + view.to) / 2, all = [...groupOf.keys()];
  const levels = new Map(all.map((sample) => [sample, segments.level[segmentAt(sample, mark)] - data.neutral[sample] || 0]));
  const carriers = new Set(placeOf(byId(view.row))?.carriers);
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
  if (!tracks.clientWidth) return; // A sample's page is open.
  const frame = frameOf(view), owners = new Map(rows.map((sample) => [sample, columnsOf(sample, view, frame)]));
  drawAxis(view, frame);
  drawFrequency(view, frame, rows, owners);
  drawHeatmap(view, frame, rows, owners);
  if (view.sample !== null) drawProfile(view, frame);
}

function show(changes) {
  Object.assign(view, changes.isFromAddress ? {} : { at: "" }, changes);
  // A range on one chromosome stays on it, unless the reader zooms or pans out of it.
  const chrom = chromAt(view.to), isWithin = view.from >= offsets[chrom] && view.to <= offsets[chrom + 1];
  const [low, high] = isWithin ? [offsets[chrom], offsets[chrom + 1]] : [0, GENOME];
  const width = Math.min(Math.max(NARROWEST, Math.round(view.to - view.from)), high - low);
  view.from = Math.round(Math.max(low, Math.min((view.from + view.to - width) / 2, high - width)));
  if (view.mark !== null) view.mark = Math.round(view.mark);
  else if (view.sort === "level") view.sort = "group";
  view.to = view.from + width;
  if (IS_ALONE) view.sample = 0;
  // A peak's carriers are shown only while that peak is the one in view.
  const peak = placeOf(byId(view.row));
  const hasLeft = view.sort === "carriers" && (!peak || peak.to < view.from || view.to < peak.from || ("mark" in changes && !changes.row));
  if (hasLeft) Object.assign(view, { sort: "group", row: "" });
  if (hasLeft || ["sort", "mark", "row"].some((name) => name in changes)) sortRows();
  byId("profile").hidden = byId("to-page").hidden = view.sample === null;
  byId("to-page").hash = `page=${encodeURIComponent(data.samples[view.sample])}`;
  byId("sort").value = view.sort;
  byId("sample").value = view.sample ?? "";
  const marked = view.mark === null ? "" : `; marked: ${locusName(view.mark)} ${bandName(view.mark)}`;
  byId("where").textContent = (width === GENOME ? "Whole genome" : rangeName(view.from, view.to)) + marked;
  cancelAnimationFrame(pending);
  pending = requestAnimationFrame(draw);
  // Browsers limit how often the address may change, so during a drag or a scroll it waits.
  clearTimeout(saving);
  if (changes.gradual) saving = setTimeout(saveAddress, 120);
  else if (!changes.isFromAddress) saveAddress();
}

/** The address holds the view, the tables' filters and order, and the section or the page that is open. */
function saveAddress() {
  const said = new URLSearchParams();
  if (view.to - view.from < GENOME) said.set("view", rangeName(view.from, view.to).replace(/,/g, ""));
  if (view.mark !== null) said.set("mark", locusName(view.mark).replace(/,/g, ""));
  if (view.sort !== "group") said.set("sort", view.sort);
  if (view.sort === "carriers") said.set("row", view.row);
  if (view.sample !== null && !IS_ALONE) said.set("sample", data.samples[view.sample]);
  for (const [name, value] of tableStates()) said.set(name, value);
  const isPlain = !String(said) && openSample === null;
  if (openSample !== null) said.set("page", data.samples[openSample]);
  else if (view.at) said.set("at", view.at);
  const hash = isPlain ? view.at : String(said).replace(/%3A/g, ":");
  if (hash !== location.hash.slice(1)) history.replaceState(null, "", `#${hash}`);
}

function showAddress(said) {
  const sample = data.samples.indexOf(said.get("sample"));
  const { from = 0, to = GENOME } = findNumbers(plainText(said.get("view") ?? ""), "b") ?? {};
  const sort = [...byId("sort").options].some(({ value }) => value === said.get("sort")) ? said.get("sort") : "group";
  const mark = findNumbers(plainText(said.get("mark") ?? ""), "b")?.from ?? null;
  show({ from, to, mark, sort, row: said.get("row") ?? "", sample: groupOf.has(sample) ? sample : null, isFromAddress: true });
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
  const { from, to, summit, carriers } = placeOf(row), sample = data.samples.indexOf(row.dataset.sample);
  show({ ...padded(from, to), mark: summit, sort: carriers.length ? "carriers" : "level", row: row.id });
  if (groupOf.has(sample)) show({ sample });
  else if (carriers.length) show({ sample: rows[0] }); // The probes of the clearest carrier
  byId("explorer").scrollIntoView();
  tracks.focus({ preventScroll: true });
}

/** Choose a sample, and bring its probes into view. */
function choose(sample) {
  show({ sample });
  if (sample !== null) requestAnimationFrame(() => byId("profile").scrollIntoView({ block: "nearest" }));
}

function zoom(factor, centre = view.from < view.mark && view.mark < view.to ? view.mark : (view.from + view.to) / 2, gradual = false) {
  show({ from: centre - (centre - view.from) * factor, to: centre + (view.to - centre) * factor, gradual });
}

function pan(bases, gradual = false) {
  show({ from: view.from + bases, to: view.to + bases, gradual });
}

function stepSample(way) {
  choose(rows[Math.max(0, Math.min(rows.indexOf(view.sample) + way, rows.length - 1))]);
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
    const tally = (members) => {
      const calls = members.map((member) => segments.call[at(member)]).filter((call) => call !== undefined);
      return `${calls.filter((call) => call > 0).length} gained and ${calls.filter((call) => call < 0).length} lost, of ${calls.length}`;
    };
    const counted = panel.members.filter((member) => data.counted[member]);
    lines.push(`${panel.name}: ${tally(panel.members)} samples, by events of any length`);
    if (counted.length < panel.members.length) lines.push(`Counted in the tests: ${tally(counted)}`);
  } else if (sample !== undefined) {
    const k = at(sample), group = data.groups.length > 1 ? ` (${data.groups[groupOf.get(sample)].name})` : "";
    const error = segments.error[k] ? ` ± ${segments.error[k].toFixed(2)}` : "";
    lines.unshift(markedName(sample) + group);
    lines.push(k === undefined ? "no data" : `log₂ ratio ${segments.level[k].toFixed(2)}${error}, ${CALLS[segments.call[k] + 2]}`);
  }
  return lines.join("\n");
}

function showTip(event) {
  tip.hidden = Boolean(drag?.moved) || !tracks.contains(event.target);
  if (tip.hidden) return;
  tip.dataset.pointer = event.pointerType;
  tip.textContent = describe(pointedAt(event));
  const below = event.pointerType === "touch" ? -tip.offsetHeight - 24 : 14; // A finger would cover it.
  tip.style.left = `${Math.max(0, Math.min(event.clientX + 14, window.innerWidth - tip.offsetWidth - 20))}px`;
  tip.style.top = `${Math.max(0, Math.min(event.clientY + below, window.innerHeight - tip.offsetHeight))}px`;
}

window.addEventListener("pointerdown", (event) => {
  drag = tracks.contains(event.target) ? { x: event.clientX, moved: false } : null;
  showTip(event);
});
window.addEventListener("pointercancel", () => { [drag, tip.hidden] = [null, true]; });
window.addEventListener("pointermove", (event) => {
  if (drag && (drag.moved || Math.abs(event.clientX - drag.x) > 3)) {
    pan((drag.x - event.clientX) / frameOf(view).scale, true);
    drag = { x: event.clientX, moved: true };
  }
  showTip(event);
});
window.addEventListener("pointerup", (event) => {
  if (drag && !drag.moved) {
    const { position, sample } = pointedAt(event);
    if (sample === undefined) show({ mark: position, sort: "level" });
    else choose(sample);
  }
  drag = null;
});
// A tap may scroll to the sample's probes, and its tip stays until the next touch.
window.addEventListener("scroll", () => { tip.hidden ||= tip.dataset.pointer !== "touch"; });
tracks.addEventListener("wheel", (event) => {
  if (!event.ctrlKey && !event.metaKey) return; // The page scrolls. A pinch comes with Ctrl.
  event.preventDefault();
  zoom(2 ** Math.max(-1, Math.min(event.deltaY / 200, 1)), pointedAt(event).position, true);
}, { passive: false });
tracks.addEventListener("keydown", (event) => {
  const quarter = (view.to - view.from) / 4;
  const action = {
    "+": () => zoom(0.5), "=": () => zoom(0.5), "-": () => zoom(2),
    ArrowLeft: () => pan(-quarter), ArrowRight: () => pan(quarter),
    ArrowUp: () => stepSample(-1), ArrowDown: () => stepSample(1),
    Home: () => show({ from: 0, to: GENOME, mark: null }), Escape: () => show({ sample: null }),
  }[event.key];
  if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  action();
});

byId("controls").addEventListener("submit", (event) => {
  event.preventDefault();
  const typed = byId("place").value, range = findRange(typed), sample = data.samples.indexOf(typed.trim());
  const cure = genes.length ? "Try a gene, a band such as 9p21, or 9:21-23Mb." : "Try 9:21-23Mb. Genes and bands come with --genome.";
  if (range?.to) show({ ...(range.pad ? padded(range.from, range.to) : range), mark: (range.from + range.to) / 2 });
  else if (groupOf.has(sample)) choose(sample);
  else byId("where").textContent = range?.question ?? `“${typed}” is not found. ${cure}`;
});
byId("zoom-in").addEventListener("click", () => zoom(0.5));
byId("zoom-out").addEventListener("click", () => zoom(2));
byId("whole").addEventListener("click", () => show({ from: 0, to: GENOME, mark: null }));
byId("sort").addEventListener("change", ({ target }) => {
  show({ sort: target.value, mark: view.mark ?? (target.value === "level" ? (view.from + view.to) / 2 : null) });
});
byId("sample").addEventListener("change", ({ target }) => choose(target.value === "" ? null : Number(target.value)));
for (const sample of groupOf.keys()) byId("sample").add(new Option(markedName(sample), sample));
window.addEventListener("resize", draw);
