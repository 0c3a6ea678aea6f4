// Drawing the tracks, which share one axis. Each function is given the view and the rows in order.
const COLOURS = ["#08306b", "#0072b2", "#222222", "#d55e00", "#5e1a00"];
const STAINS = { gneg: "#fff", gpos25: "#ddd", gpos50: "#bbb", acen: "#e8b4a0" };
const MOST_PANELS = 5, GENE_ROWS = 3, ALLELES = 110, LINE = 13, FEW_PROBES = 3;
const SHARED = "#7b3294", SPARSE = 6; // Shared breakpoints are drawn while they are, on average, this many pixels apart.

/** The width of the margin for names, and the conversions between positions and pixels. */
function frameOf(view, id = "tracks") {
  const width = byId(id).clientWidth, left = id !== "tracks" ? 40 : width < 600 ? 64 : 110;
  const columns = Math.max(Math.floor(width - left - 4), 10), scale = columns / (view.to - view.from);
  return {
    width, left, columns, scale,
    toX: (position) => left + Math.max(0, Math.min(columns, (position - view.from) * scale)),
    toPosition: (x) => view.from + (x - left) / scale,
  };
}

function penFor(id, frame, height) {
  const canvas = byId(id), ratio = Math.max(window.devicePixelRatio, id.startsWith("page") ? 2 : 1); // A page may be printed.
  [canvas.width, canvas.height] = [frame.width * ratio, height * ratio];
  const pen = canvas.getContext("2d");
  pen.scale(ratio, ratio);
  pen.font = "11px system-ui, sans-serif";
  pen.textBaseline = "middle";
  return pen;
}

function write(pen, text, x, y, align, room = Infinity) {
  let shown = text; // Names in a series differ at their ends, so the middle gives way.
  for (let kept = Math.min(text.length, 80); kept > 1 && pen.measureText(shown).width > room; kept--) {
    shown = `${text.slice(0, kept >> 1)}…${text.slice(-Math.ceil(kept / 2))}`;
  }
  Object.assign(pen, { textAlign: align, fillStyle: "#222" });
  pen.fillText(shown, x, y);
}

function fill(pen, colour, x, y, width, height) {
  pen.fillStyle = colour;
  pen.fillRect(x, y, width, height);
}

/** The chromosomes' bounds, and the mark. */
function drawRules(pen, view, frame, height) {
  for (const position of offsets) {
    if (view.from < position && position < view.to) fill(pen, "#bbb", frame.toX(position), 0, 0.6, height);
  }
  if (view.from < view.mark && view.mark < view.to) {
    for (let y = 0; y < height; y += 6) fill(pen, "#009e73", frame.toX(view.mark) - 0.5, y, 1, 3);
  }
}

/** Lines from `top` down, at the breakpoints that a sample shares with its group. */
function drawShared(pen, view, frame, sample, top, height) {
  if (!segments.shared.length) return;
  const inView = [...segmentsIn(sample, view.from, view.to)].filter((k) => segments.shared[k] && segments.left[k] > view.from);
  if (inView.length * SPARSE > frame.columns) return;
  const width = view.to - view.from > GENOME / 2 ? 0.5 : 1;
  for (const k of inView) fill(pen, SHARED, frame.toX(segments.left[k]) - width / 2, top, width, height);
}

function drawAxis(view, frame, id = "axis") {
  const chrom = chromAt(view.from + 1), near = genes.filter((gene) => gene.end > view.from && gene.start < view.to);
  const showsGenes = near.length > 0 && near.length < 400, top = 20 + (bands.length ? 16 : 0);
  const pen = penFor(id, frame, top + (showsGenes ? GENE_ROWS * 20 : 0));
  if (chrom === chromAt(view.to)) drawTicks(pen, view, frame, chrom);
  else {
    let free = 0;
    data.chroms.forEach((_, k) => {
      const [a, b] = [frame.toX(offsets[k]), frame.toX(offsets[k + 1])], half = pen.measureText(shortName(k)).width / 2;
      if (b - a < 2 || (a + b) / 2 - half < free) return;
      write(pen, shortName(k), (a + b) / 2, 10, "center");
      free = (a + b) / 2 + half + 3;
    });
    write(pen, frame.left > 80 ? "Chromosome" : "Chr.", frame.left - 6, 10, "right");
  }
  for (const band of bands) {
    const [a, b] = [frame.toX(band.start), frame.toX(band.end)];
    if (b === a) continue;
    fill(pen, band.stain ? STAINS[band.stain] ?? "#999" : { p: "#e6e6e6", q: "#c4c4c4" }[band.name], a, 20, b - a, 13);
    if (b - a > pen.measureText(band.name).width + 4) write(pen, band.name, (a + b) / 2, 27, "center");
  }
  if (showsGenes) drawGenes(pen, view, frame, near, top);
}

function drawTicks(pen, view, frame, chrom) {
  const rough = 90 / frame.scale, power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((k) => k * power >= rough);
  for (let at = Math.ceil((view.from - offsets[chrom]) / step) * step; offsets[chrom] + at < view.to; at += step) {
    const x = frame.toX(offsets[chrom] + at);
    if (x > frame.left + 12 && x < frame.width - 20) write(pen, String(Number((at / 1e6).toPrecision(10))), x, 7, "center");
    fill(pen, "#222", x, 14, 1, 5);
  }
  write(pen, `${shortName(chrom)}, Mb`, frame.left - 6, 7, "right", frame.left - 8);
}

/** Known cancer genes are named first, then those nearest to the mark, as far as there is room. */
function drawGenes(pen, view, frame, near, top) {
  const middle = view.mark ?? (view.from + view.to) / 2, rows = Array.from({ length: GENE_ROWS }, () => []);
  const distance = (gene) => Math.max(gene.start - middle, middle - gene.end, 0);
  for (const gene of near.sort((a, b) => known.has(b.name) - known.has(a.name) || distance(a) - distance(b))) {
    const [a, b] = [frame.toX(gene.start), frame.toX(gene.end)], half = Math.min(pen.measureText(gene.name).width, 120) / 2 + 3;
    const x = Math.max(frame.left + half, Math.min((a + b) / 2, frame.width - half));
    const [from, to] = [Math.min(a, x - half), Math.max(b, x + half)];
    const row = rows.findIndex((taken) => taken.every(([start, end]) => end <= from || to <= start));
    if (row < 0) continue;
    rows[row].push([from, to]);
    write(pen, gene.name, x, top + 20 * row + 7, "center", 120);
    fill(pen, "#555", a, top + 20 * row + 14, Math.max(b - a, 1.5), 3);
  }
  write(pen, "Genes", frame.left - 6, top + 10, "right");
}

/** For each column of pixels, the sample's most extreme segment there, or -1. */
function columnsOf(sample, view, frame) {
  const owners = new Int32Array(frame.columns).fill(-1);
  for (const k of segmentsIn(sample, view.from, view.to)) {
    const last = Math.min(Math.floor(frame.toX(segments.right[k]) - frame.left), frame.columns - 1);
    for (let x = Math.floor(frame.toX(segments.left[k]) - frame.left); x <= last; x++) {
      if (owners[x] < 0 || Math.abs(segments.level[k] - data.neutral[sample]) > Math.abs(segments.level[owners[x]] - data.neutral[sample])) owners[x] = k;
    }
  }
  return owners;
}

function panelsOf(rows) {
  const panels = data.groups.filter((group) => group.hasPanel);
  return panels.length > MOST_PANELS ? [{ name: "all", members: rows }] : panels;
}

function drawFrequency(view, frame, rows, owners) {
  const panels = panelsOf(rows), height = panels.length > 1 ? 58 : 100, half = height / 2 - 3;
  const pen = penFor("frequency", frame, height * panels.length);
  panels.forEach(({ name, members }, k) => {
    const zero = height * (k + 0.5);
    fill(pen, "#f6f6f6", frame.left, zero - half, frame.columns, 2 * half);
    for (let x = 0; x < frame.columns; x++) {
      const counts = [0, 0, 0, 0, 0];
      for (const sample of members) if (owners.get(sample)[x] >= 0) counts[segments.call[owners.get(sample)[x]] + 2]++;
      const unit = half / Math.max(counts.reduce((a, b) => a + b), 1);
      for (const [call, count] of [[1, counts[0] + counts[1]], [0, counts[0]], [3, -counts[3] - counts[4]], [4, -counts[4]]]) {
        if (count) fill(pen, COLOURS[call], frame.left + x, zero, 1, count * unit);
      }
    }
    fill(pen, "#222", frame.left, zero, frame.columns, 0.5);
    write(pen, name, frame.left - 6, zero - 7, "right", frame.left - 8);
    write(pen, "±100%", frame.left - 6, zero + 7, "right");
  });
  drawRules(pen, view, frame, height * panels.length);
}

const rowHeight = (rows) => Math.max(Math.min(18, 480 / rows.length), Math.min(1, 2000 / rows.length));

function drawHeatmap(view, frame, rows, owners) {
  const step = rowHeight(rows), height = Math.ceil(step * rows.length), image = new ImageData(frame.columns, rows.length);
  rows.forEach((sample, y) => owners.get(sample).forEach((k, x) => {
    const level = segments.level[k] - data.neutral[sample], full = level > 0 ? [190, 60, 0] : [0, 80, 160], share = Math.min(Math.abs(level), 1) ** 0.8;
    const at = 4 * (y * frame.columns + x);
    for (let c = 0; c < 3; c++) image.data[at + c] = k < 0 ? 215 : 250 + (full[c] - 250) * share;
    image.data[at + 3] = 255;
  }));
  const small = Object.assign(document.createElement("canvas"), { width: image.width, height: image.height });
  small.getContext("2d").putImageData(image, 0, 0);
  const pen = penFor("heatmap", frame, height);
  pen.imageSmoothingEnabled = false;
  pen.drawImage(small, frame.left, 0, frame.columns, step * rows.length);
  drawRules(pen, view, frame, height);
  const namesSamples = step >= 8, taken = drawBlocks(pen, view, frame, rows, namesSamples);
  pen.font = `${Math.min(step, 11)}px system-ui, sans-serif`;
  rows.forEach((sample, y) => {
    drawShared(pen, view, frame, sample, y * step, step);
    if (namesSamples) write(pen, markedName(sample), frame.left - 6, (y + 0.5) * step, "right", frame.left - 8 - taken);
    if (sample === view.sample) pen.strokeRect(frame.left, y * step, frame.columns, step);
  });
}

/** Part and name the blocks of rows; upright, if the samples' names need the margin. It returns the width that this takes from them. */
function drawBlocks(pen, view, frame, rows, isUpright) {
  const step = rowHeight(rows), names = rows.map(view.blockOf), firsts = [...names.keys()].filter((y) => names[y] !== names[y - 1]);
  if (isUpright && firsts.length === 1) return 0;
  let free = 0;
  firsts.forEach((y, k) => {
    const [top, height] = [y * step, ((firsts[k + 1] ?? rows.length) - y) * step];
    if (isUpright) {
      fill(pen, "#e6eaee", 0, top, LINE + 4, height);
      pen.save();
      pen.translate(LINE / 2 + 3, top + height / 2);
      pen.rotate(-Math.PI / 2);
      write(pen, names[y], 0, 0, "center", height);
      pen.restore();
    } else if (top >= free) {
      write(pen, names[y], frame.left - 6, top + 8, "right", frame.left - 8);
      free = top + LINE;
    }
    if (y) fill(pen, "#222", 0, top, frame.width - 4, 0.7);
  });
  return LINE + 4;
}

function drawProfile(view, frame, id = "profile") {
  const height = 210, pen = penFor(id, frame, height + (data.alleles.length ? ALLELES : 0)), own = [...segmentsIn(view.sample, view.from, view.to)];
  const packed = unpack(data.probes.values[view.sample] ?? "", Int8Array), highs = packed.length - probes.length;
  const value = (i) => data.probes.knee * Math.sinh(packed[i] / data.probes.steps);
  const [first, end] = [firstFrom(probes, view.from), firstFrom(probes, view.to + 1)];
  const levels = own.map((k) => segments.level[k]);
  const [low, high] = [levels.reduce((a, b) => Math.min(a, b), -0.5) - 0.6, levels.reduce((a, b) => Math.max(a, b), 0.5) + 0.6];
  const toY = (level) => 24 + (height - 30) * Math.max(0, Math.min(1, (high - level) / (high - low)));
  for (let level = Math.ceil(low); level <= high; level++) {
    fill(pen, "#eee", frame.left, toY(level), frame.columns, 0.7);
    write(pen, String(level).replace("-", "−"), frame.left - 6, toY(level), "right");
  }
  for (const k of own.filter((k) => k > segments.first[view.sample] && segments.chrom[k - 1] === segments.chrom[k])) {
    const before = probes[Math.max(firstFrom(probes, segments.low[k]) - 1, 0)], x = frame.toX(before);
    const [a, b] = [toY(segments.level[k - 1]), toY(segments.level[k])];
    fill(pen, "#f0c64a99", x, Math.min(a, b), frame.toX(segments.high[k]) - x, Math.abs(a - b));
  }
  drawShared(pen, view, frame, view.sample, 24, height - 30);
  const isDense = end - first > frame.columns, size = end - first > 3 * frame.columns ? 1 : end - first > frame.columns / 8 ? 2.5 : 5;
  const drawProbes = (from, to, isOver) => {
    for (let i = from; i < to; i++) {
      if (packed[i] === -128) continue;
      const [x, top, bottom] = [frame.toX(probes[i]) - size / 2, toY(value(highs + i)), toY(value(i))];
      if (isOver && top === bottom) fill(pen, "#fff", x - 0.6, top - size / 2 - 0.6, size + 1.2, size + 1.2);
      fill(pen, highs && top < bottom ? "#bbb" : "#777", x, top - size / 2, size, bottom - top + size);
    }
  };
  if (isDense) drawProbes(first, end, false); // So many would hide the segments.
  for (const [level, colour, weight] of [[data.neutral[view.sample], "#222", 0.7], [data.otherLevels[view.sample], "#009e73", 1.5]]) {
    for (let x = 0; level !== null && x < frame.columns; x += 8) fill(pen, colour, frame.left + x, toY(level) - weight / 2, 4, weight);
  }
  for (const k of own) {
    const [a, b] = [frame.toX(segments.left[k]), frame.toX(segments.right[k])];
    const [from, to] = [firstFrom(probes, segments.start[k]), firstFrom(probes, segments.end[k] + 1)];
    const weight = segments.call[k] && b - a < 6 ? 6 : 2.4; // A short event is a square, which shows round its probes.
    fill(pen, COLOURS[segments.call[k] + 2], Math.min(a, (a + b - weight) / 2), toY(segments.level[k]) - weight / 2, Math.max(b - a, weight), weight);
    if (isDense && to - from <= FEW_PROBES && !highs) drawProbes(Math.max(from, first), Math.min(to, end), true);
  }
  if (!isDense) drawProbes(first, end, true);
  if (data.alleles.length) drawAlleles(pen, view, frame, own, height);
  drawRules(pen, view, frame, height + ALLELES);
  const thinned = highs ? "; probes thinned to their extremes" : probes.length ? "" : "; segments alone, as the input had no probes";
  write(pen, `${markedName(view.sample)}: log₂ ratio${thinned}`, frame.left, 13, "left", frame.columns);
}

/** Under the profile: the heterozygous markers, and each segment's minor and major fraction. */
function drawAlleles(pen, view, frame, own, top) {
  const packed = data.alleles[view.sample], values = unpack(packed.values, Uint8Array);
  const toY = (share) => top + 20 + (ALLELES - 27) * (1 - share);
  for (const share of [0, 0.5, 1]) write(pen, String(share), frame.left - 6, toY(share), "right");
  positionsOf(unpack(packed.chrom, Uint16Array), unpack(packed.pos, Uint32Array)).forEach((position, i) => {
    if (view.from <= position && position <= view.to) fill(pen, "#777", frame.toX(position) - 0.6, toY(values[i] / 255) - 0.6, 1.2, 1.2);
  });
  for (const k of own) {
    const maf = segments.maf[k], x = frame.toX(segments.left[k]);
    for (const share of [maf, 1 - maf]) fill(pen, maf < 0.5 ? "#7b3294" : "#222", x, toY(share) - 1, frame.toX(segments.right[k]) - x, 2);
  }
  write(pen, "B-allele frequency; purple where the alleles are imbalanced", frame.left, top + 10, "left", frame.columns);
}
