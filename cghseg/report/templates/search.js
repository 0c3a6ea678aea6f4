// Finding the range that some text names. Every name that the page prints is understood.
const UNITS = { b: 1, bp: 1, k: 1e3, kb: 1e3, m: 1e6, mb: 1e6 };

function findChrom(text) {
  const plain = (name) => name.toLowerCase().replace(/^chr(?=.)/, "");
  const own = data.chroms.findIndex((name) => plain(name) === plain(text));
  return own >= 0 ? own : data.shortNames.findIndex((name) => plain(name) === plain(text));
}

function wholeChrom(text) {
  const chrom = findChrom(text);
  return chrom < 0 ? null : { from: offsets[chrom], to: offsets[chrom + 1] };
}

/** An arm or bands: 9p, 9p21, 7p15.2-p13, or as ISCN has it, 7p15.2p13. */
function findBands(text) {
  const [, chrom, first, last = first] = text.match(/^(.+?)([pq][a-h]?[0-9.]*)(?:-?([pq][a-h]?[0-9.]*))?$/) ?? [];
  if (!chrom) return null;
  const number = findChrom(chrom);
  const ends = [first, last].map((name) => bands.filter((band) => band.chrom === number && band.name.toLowerCase().startsWith(name)));
  if (ends.some((own) => !own.length)) return null;
  return { from: Math.min(...ends.map((own) => own[0].start)) - 1, to: Math.max(...ends.map((own) => own.at(-1).end)) };
}

/** Numbers: 9:21-23Mb, 8:1-9:500 or 9p 22.0 Mb. Small ones with no unit take the largest that fits. */
function findNumbers(text, usualUnit) {
  const parts = text.replace(/,/g, "").match(/^(.+?)[: ]\s*([0-9.]+)\s*([a-z]*)(?:\s*-\s*(?:(.+):)?([0-9.]+)\s*([a-z]*))?$/);
  if (!parts) return null;
  const [, first, start, startUnit, last = first, end, endUnit] = parts;
  const [a, b] = [first, last].map((name) => Math.max(findChrom(name), findChrom(name.replace(/[pq]$/, ""))));
  const fits = (unit) => (end ?? start) < 1000 && start * UNITS[unit] < data.lengths[a];
  const unit = endUnit || startUnit || usualUnit || ["mb", "kb"].find(fits) || "b";
  if (a < 0 || b < 0) return null;
  const bases = start * UNITS[startUnit || unit], from = positionOn(a, bases), to = end ? positionOn(b, end * UNITS[unit]) : from;
  if (bases > data.lengths[a]) return { question: `Chromosome ${shortName(a)} ends at ${positionName(offsets[a + 1], a)}.` };
  return from <= to ? { from: end ? from - 1 : from, to, pad: !end || to - from < 1000 } : null;
}

const genesNamed = (text) => genes.filter(({ name }) => name.toLowerCase() === text);

/** A symbol, or else an alias. If several genes have that alias, the answer is a question. */
function findGene(text) {
  let found = genesNamed(text);
  if (!found.length) found = genes.filter(({ name }) => `,${data.aliases[name] ?? ""},`.toLowerCase().includes(`,${text},`));
  if (found.some(({ name }) => known.has(name))) found = found.filter(({ name }) => known.has(name));
  const names = [...new Set(found.map(({ name }) => name))];
  if (names.length > 1) return { question: `That is an alias of several genes. Do you mean ${names.join(" or ")}?` };
  return found.length ? { from: found[0].start, to: found[0].end, pad: true, isGene: true } : null;
}

/** A chromosome, bands or numbers. */
function findLocus(text, usualUnit) {
  return wholeChrom(text) ?? findBands(text) ?? findNumbers(text, usualUnit);
}

const plainText = (typed) => typed.trim().toLowerCase().replace(/[–—−]/g, "-");

/** Any of those, or a label that holds one: "9p21.3 (near CDKN2A) loss", or a line of ISCN. */
function findRange(typed) {
  const whole = plainText(typed), text = whole.replace(/\s+(deep loss|loss|gain|amplification)$/, "");
  if (!text) return null;
  const iscn = text.match(/^arr\S* (.+?)(?:[pq].*)?\((\d+)_(\d+)\)/);
  if (iscn) return findNumbers(`${iscn[1]}:${iscn[2]}-${iscn[3]}`, "b");
  const [, locus, inner] = text.match(/^(.+) \((?:near )?([^,]+).*\)$/) ?? [, text, text];
  const gene = () => findGene(inner) ?? (typed.includes("–") ? findGene(inner.split("-")[0]) : null); // A fusion has a dash.
  return (locus === inner ? findLocus(text) : null) ?? gene() ?? findLocus(locus);
}
