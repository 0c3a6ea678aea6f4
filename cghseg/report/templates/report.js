"use strict";
const data = JSON.parse(document.getElementById("data").textContent);
const [groupMenu, chromMenu] = ["group", "chrom"].map((id) => document.getElementById(id));
const WIDTH = 880, ROW = 56, MARGIN = 14;

function addRow(label, height) {
  const name = document.createElement("span"), canvas = document.createElement("canvas");
  name.textContent = label;
  [canvas.width, canvas.height] = [2 * WIDTH, 2 * height];
  document.getElementById("view").append(name, canvas);
  const pen = canvas.getContext("2d");
  pen.scale(2, 2);
  pen.font = "11px sans-serif";
  return pen;
}

function drawAxis(end, toX) {
  const pen = addRow("Mb", 22), power = 10 ** Math.floor(Math.log10(end / 5));
  const step = [1, 2, 5, 10].map((k) => k * power).find((k) => end / k <= 14);
  pen.canvas.className = "axis";
  pen.textAlign = "center";
  for (let at = 0; at <= end; at += step) {
    pen.fillText(String(Number(at.toPrecision(6))), toX(at), 12);
    pen.fillRect(toX(at), 16, 1, 6);
  }
}

function drawChromosome() {
  const chrom = data.chroms[chromMenu.selectedIndex], end = Math.max(chrom.end, 1e-5);
  const values = Int8Array.from(atob(chrom.values), (letter) => letter.charCodeAt(0));
  const highs = data.binned ? values.length / 2 : 0;
  const toX = (at) => MARGIN + ((WIDTH - 3 * MARGIN) * at) / end;
  const toY = (value) => ROW / 2 - Math.max(-1, Math.min(1, value)) * (ROW / 2 - 3);
  document.getElementById("view").replaceChildren();
  drawAxis(end, toX);
  for (const sample of data.groups[groupMenu.selectedIndex].members) {
    const pen = addRow(data.samples[sample], ROW), first = sample * chrom.x.length;
    pen.fillStyle = "#ddd";
    pen.fillRect(toX(0), toY(0), toX(end) - toX(0), 0.6);
    pen.fillStyle = data.binned ? "#ccc" : "#999";
    chrom.x.forEach((at, i) => {
      const [low, high] = [0, highs].map((offset) => toY(values[offset + first + i] / data.unit));
      if (values[first + i] !== -128) pen.fillRect(toX(at) - 1, high - 1, 2, low - high + 2);
    });
    for (const [left, right, level] of chrom.steps[sample]) {
      pen.fillStyle = level >= data.thresholds[2] ? "#d55e00" : level <= data.thresholds[1] ? "#0072b2" : "#222";
      pen.fillRect(toX(left), toY(level) - 1, Math.max(toX(right) - toX(left), 2.5), 2.2);
      if (Math.abs(level) > 1) pen.fillText(level.toFixed(1), toX(right) + 4, level > 0 ? 11 : ROW - 3);
    }
  }
}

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

for (const heading of document.querySelectorAll(".sortable th")) {
  heading.addEventListener("click", () => sortBy(heading));
}
for (const menu of [groupMenu, chromMenu]) menu.addEventListener("change", drawChromosome);
drawChromosome();
