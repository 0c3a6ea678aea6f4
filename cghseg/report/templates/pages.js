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

function readAddress() {
  const hash = location.hash.slice(1), said = new URLSearchParams(hash), target = byId(hash);
  const sample = data.samples.indexOf(said.get("page"));
  if (sample >= 0 && !IS_ALONE) return openPage(sample);
  showPage(null);
  if (placeOf(target)) return follow(target);
  if (target) {
    target.closest("details")?.setAttribute("open", "");
    draw();
  } else showAddress(said);
  if (hash) (target ?? byId("explorer")).scrollIntoView();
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
