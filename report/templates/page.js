"use strict";
// The page reads well without this script, which adds the controls.

const FILTER_FROM_ROWS = 15;
const FOLD_FROM_PIXELS = 1200;
const LONGEST_CANVAS = 16000;
const naturally = new Intl.Collator("en", { numeric: true }).compare;

function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

function sortBy(table, header) {
  const sign = header.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  const numeric = header.classList.contains("number");
  const body = table.tBodies[0];
  const keyed = Array.from(body.rows, (row) => {
    const cell = row.cells[header.cellIndex];
    return { row, key: numeric ? parseFloat(cell.dataset.value) : cell.textContent };
  });
  // Cells without a number go last in both directions.
  const byNumber = (a, b) => isNaN(a.key) - isNaN(b.key) || sign * (a.key - b.key) || 0;
  keyed.sort(numeric ? byNumber : (a, b) => sign * naturally(a.key, b.key));
  body.replaceChildren();
  for (const { row } of keyed) body.append(row);
  for (const other of header.parentElement.cells) other.removeAttribute("aria-sort");
  header.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
}

function filterRows(table, text) {
  const words = text.toLowerCase().split(/\s+/);
  for (const row of table.tBodies[0].rows) {
    const content = Array.from(row.cells, (cell) => cell.textContent).join(" ").toLowerCase();
    row.hidden = !words.every((word) => content.includes(word));
  }
}

function equipTable(table) {
  for (const header of table.tHead.lastElementChild.cells) {
    header.append(make("button", { type: "button", title: "Sort" }, ...header.childNodes));
    header.addEventListener("click", () => sortBy(table, header));
  }
  const listing = table.closest(".listing");
  if (listing?.querySelector("h3") && table.tBodies[0].rows.length >= FILTER_FROM_ROWS) {
    const oninput = (event) => filterRows(table, event.target.value);
    listing.prepend(make("input", { type: "search", placeholder: "Filter", ariaLabel: "Filter the rows", oninput }));
  }
}

function download(blob, name) {
  make("a", { href: URL.createObjectURL(blob), download: name }).click();
}

async function savePicture(figure, format) {
  const svg = figure.querySelector(".variant:not([hidden]) svg").cloneNode(true);
  svg.style.background = "#fff";
  const name = `${svg.getAttribute("aria-label").toLowerCase().replace(/[^\p{L}\p{N}]+/gu, "-")}.${format}`;
  const blob = new Blob([new XMLSerializer().serializeToString(svg)], { type: "image/svg+xml" });
  if (format === "svg") return download(blob, name);
  const image = make("img", { src: URL.createObjectURL(blob) });
  await image.decode();
  const scale = Math.min(2, LONGEST_CANVAS / image.height);
  const canvas = make("canvas", { width: image.width * scale, height: image.height * scale });
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  canvas.toBlob((png) => download(png, name));
}

// Figures that have the same variant switch together.
function showVariant(name) {
  for (const select of document.querySelectorAll("figure select")) {
    const variants = Array.from(select.closest("figure").querySelectorAll(".variant"));
    if (!variants.some((variant) => variant.dataset.variant === name)) continue;
    select.value = name;
    for (const variant of variants) variant.hidden = variant.dataset.variant !== name;
  }
}

function pickOutOnHover(svg) {
  let picked;
  const pick = (key) => {
    if (key === picked) return;
    picked = key;
    for (const box of svg.querySelectorAll("[data-key]")) {
      box.classList.toggle("faded", key !== undefined && box.dataset.key !== key);
    }
  };
  svg.addEventListener("pointerover", (event) => pick(event.target.dataset.key));
  svg.addEventListener("pointerleave", () => pick(undefined));
}

function equipFigure(figure) {
  const names = Array.from(figure.querySelectorAll(".variant"), (variant) => variant.dataset.variant);
  if (!names.length) return;
  const tools = make("div", { className: "tools" });
  if (names.length > 1) {
    const options = names.map((name) => make("option", { value: name }, name));
    const onchange = (event) => showVariant(event.target.value);
    tools.append(make("select", { ariaLabel: "What to show", onchange }, ...options));
  }
  for (const format of ["svg", "png"]) {
    const onclick = () => savePicture(figure, format);
    tools.append(make("button", { type: "button", title: "Save this picture", onclick }, format.toUpperCase()));
  }
  figure.prepend(tools);
  figure.querySelectorAll("svg").forEach(pickOutOnHover);
  if (figure.querySelector("svg").height.baseVal.value > FOLD_FROM_PIXELS) {
    const unfold = make("button", { type: "button", className: "unfold" });
    unfold.onclick = () => {
      unfold.textContent = figure.classList.toggle("folded") ? "Show the whole picture" : "Show less";
    };
    unfold.onclick();
    figure.append(unfold);
  }
}

document.querySelectorAll("table.sortable").forEach(equipTable);
document.querySelectorAll("figure").forEach(equipFigure);
