// The data, and positions in it. A position is a number of bases along the chromosomes laid end to end.
const data = JSON.parse(document.getElementById("data").textContent);
const CALLS = ["deep loss", "loss", "neutral", "gain", "amplification"];
const byId = (id) => document.getElementById(id);

function unpack(text, Kind) {
  const letters = atob(text), bytes = new Uint8Array(letters.length);
  for (let i = 0; i < letters.length; i++) bytes[i] = letters.charCodeAt(i);
  return new Kind(bytes.buffer);
}

const offsets = [0];
for (const length of data.lengths) offsets.push(offsets.at(-1) + length);
const GENOME = offsets.at(-1);

/** A position that cannot leave its chromosome. */
const positionOn = (chrom, bases) => offsets[chrom] + Math.max(1, Math.min(bases, data.lengths[chrom]));

function positionsOf(chroms, positions) {
  return Float64Array.from(positions, (position, i) => offsets[chroms[i]] + position);
}

const segments = (() => {
  const packed = data.segments, chrom = unpack(packed.chrom, Uint32Array);
  const column = (name) => positionsOf(chrom, unpack(packed[name] ?? packed.start, packed.place === "<u4" ? Uint32Array : Float64Array));
  return {
    chrom, first: unpack(packed.first, Uint32Array), call: unpack(packed.call, Int8Array), shared: unpack(packed.shared, Uint8Array),
    level: unpack(packed.level, Float32Array), error: unpack(packed.error, Float32Array), maf: unpack(packed.maf, Float32Array),
    start: column("start"), end: column("end"), low: column("start_low"), high: column("start_high"),
  };
})();
const probes = positionsOf(unpack(data.probes.chrom, Uint32Array), unpack(data.probes.pos, Float64Array));
const [bands, genes] = [data.bands, data.genes].map((rows) => rows.filter(([chrom, start]) => start <= data.lengths[chrom]).map(
  ([chrom, start, end, name, stain]) => ({ chrom, start: positionOn(chrom, start), end: positionOn(chrom, end), name, stain }),
));
const groupOf = new Map(data.groups.flatMap((group, k) => group.members.map((sample) => [sample, k])));

/** The first index from `low` whose value is at least `wanted`, in ascending values. */
function firstFrom(values, wanted, low = 0, high = values.length) {
  while (low < high) {
    const middle = (low + high) >> 1;
    if (values[middle] < wanted) low = middle + 1;
    else high = middle;
  }
  return low;
}

const chromAt = (position) => Math.max(0, Math.min(firstFrom(offsets, position) - 1, data.chroms.length - 1));
const shortName = (chrom) => data.shortNames[chrom];
const markedName = (sample) => data.samples[sample] + (data.counted[sample] ? "" : " †");
const known = new Set(data.known);

/** Segments are drawn out to halfway between their probes and the next one's. */
function drawnEnds(sample, k) {
  const joins = (a) => a >= segments.first[sample] && a + 1 < segments.first[sample + 1]
    && segments.chrom[a] === segments.chrom[a + 1]
    && probes.length > 0
    && firstFrom(probes, segments.start[a + 1]) - firstFrom(probes, segments.end[a] + 1) < 1;
  return [
    joins(k - 1) ? (segments.end[k - 1] + segments.start[k]) / 2 : segments.start[k],
    joins(k) ? (segments.end[k] + segments.start[k + 1]) / 2 : segments.end[k],
  ];
}

segments.left = new Float64Array(segments.start.length);
segments.right = new Float64Array(segments.start.length);
data.samples.forEach((_, sample) => {
  for (let k = segments.first[sample]; k < segments.first[sample + 1]; k++) {
    [segments.left[k], segments.right[k]] = drawnEnds(sample, k);
  }
});

/** The numbers of a sample's segments that reach between two positions. */
function* segmentsIn(sample, from, to) {
  const end = segments.first[sample + 1];
  for (let k = firstFrom(segments.right, from, segments.first[sample], end); k < end && segments.left[k] <= to; k++) yield k;
}

/** The most extreme of those, which is the one that is drawn. */
function segmentAt(sample, from, to = from) {
  let found;
  for (const k of segmentsIn(sample, from, to)) {
    if (found === undefined || Math.abs(segments.level[k] - data.neutral[sample]) > Math.abs(segments.level[found] - data.neutral[sample])) found = k;
  }
  return found;
}

function positionName(position, chrom = chromAt(position)) {
  return Math.max(1, Math.round(position - offsets[chrom])).toLocaleString("en");
}

function locusName(position) {
  return `${shortName(chromAt(position))}:${positionName(position)}`;
}

function rangeName(from, to) {
  const sameChrom = chromAt(from + 1) === chromAt(to);
  return `${locusName(from + 1)}-${sameChrom ? positionName(to) : locusName(to)}`;
}

function bandName(position) {
  const band = bands.find(({ start, end }) => start <= position && position <= end);
  return band ? shortName(band.chrom) + band.name : "";
}
