// What the address leads to: a section, a row of a table, a view of the explorer or a sample's page.
let openSample = null;

function drawPage() {
  if (openSample === null) return;
  const whole = { from: 0, to: GENOME, mark: null, sample: openSample }, frame = frameOf(whole, "page-tracks");
  drawProfile(whole, frame, "page-profile");
  drawAxis(whole, frame, "page-axis");
}

async function openPage(sample) {
  const packed = new Blob([unpack(data.pages[sample], Uint8Array)]).stream();
  byId("page").innerHTML = await new Response(packed.pipeThrough(new DecompressionStream("gzip"))).text();
  showPage(sample);
  drawPage();
  window.scrollTo(0, 0);
  markContents();
  byId("page").querySelector("h1").focus();
}

/** Show a sample's page, or with null, the cohort's report. */
function showPage(sample) {
  openSample = sample;
  byId("page").hidden = sample === null;
  byId("report").hidden = sample !== null;
}

/** A link names only where it leads, and the rest of the view stays. Any other address gives all of it. */
async function readAddress(event) {
  const hash = location.hash.slice(1), said = new URLSearchParams(hash);
  const [, alteration] = hash.match(/^alterations-(\d+)$/) ?? [];
  let sample = data.samples.indexOf(said.get("page"));
  if (alteration && !byId(hash) && !IS_ALONE) sample = firstFrom(data.alterationEnds, Number(alteration) + 1);
  const isLink = event && hash && (!hash.includes("=") || String([...said.keys()]) === "page");
  const state = isLink ? new URLSearchParams([...tableStates()]) : said;
  if (data.pages?.[sample]) await openPage(sample);
  if (!isLink) showAddress(said);
  restoreTables(state);
  if (openSample === null || sample !== openSample || alteration) {
    showPage(null);
    const target = byId(hash) ?? byId(said.get("at"));
    if (placeOf(target)) return follow(target);
    for (let part = target?.closest("details"); part; part = part.parentNode.closest("details")) part.open = true;
    draw();
    view.at = target?.id ?? "";
    if (hash) (target?.closest(".table") ?? target ?? byId("explorer")).scrollIntoView();
  }
  if (isLink) saveAddress();
}

/** Mark the section that is being read in the contents. */
function markContents() {
  const links = [...document.querySelectorAll("nav a")];
  const passed = links.filter(({ hash }) => byId(hash.slice(1)).getBoundingClientRect().top < window.innerHeight / 3);
  const current = openSample === null ? passed.at(-1) : links.find(({ hash }) => hash === "#samples");
  for (const link of links) link.ariaCurrent = link === current ? "true" : null;
}

/** Some folded parts belong in print, and are opened for it. */
function unfoldForPrint() {
  const folded = document.querySelectorAll("details.in-print:not([open])");
  for (const part of folded) part.open = true;
  window.addEventListener("afterprint", () => folded.forEach((part) => { part.open = false; }), { once: true });
}

window.addEventListener("hashchange", readAddress);
window.addEventListener("resize", drawPage);
window.addEventListener("scroll", markContents, { passive: true });
window.addEventListener("beforeprint", unfoldForPrint);
document.body.classList.add("scripted");
document.body.classList.toggle("alone", IS_ALONE);
show({ mark: null, isFromAddress: true });
readAddress();
markContents();
