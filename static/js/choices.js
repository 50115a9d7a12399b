// A result's choices are all in its address. Making one fetches that page and changes this one to match, so
// the focus and every scroll position stay.
import { parsePage } from "./page.js";
import { enableTurning } from "./turn.js";

let wanted;
let busy = false;

export function enableChoices() {
  const main = document.querySelector("main");
  main.addEventListener("click", (event) => {
    const link = event.target.closest("a[data-choice]");
    if (!link || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
    event.preventDefault();
    choose(new URL(link.href), link);
  });
  main.addEventListener("input", ({ target }) => {
    if (!target.matches(".sliders input")) return;
    choose(new URL(`?${new URLSearchParams(new FormData(target.form))}`, location.href), target);
  });
  main.querySelectorAll("[data-turn]").forEach((plate) => enableTurning(plate, choose));
}

// Of the choices that are made while a picture is drawn, only the last is shown.
async function choose(address, control) {
  wanted = { address, control };
  if (busy) return;
  busy = true;
  while (wanted) {
    const next = wanted;
    wanted = null;
    await show(next).catch(() => location.assign(next.address));
  }
  busy = false;
}

async function show({ address, control }) {
  const response = await fetch(address);
  if (!response.ok) throw new Error(response.statusText);
  const fresh = await parsePage(response);
  const top = control.getBoundingClientRect().top;
  match(document.querySelector("main"), fresh.querySelector("main"));
  if (control.isConnected) scrollBy(0, control.getBoundingClientRect().top - top);
  if (!wanted) {
    for (const slider of document.querySelectorAll(".sliders input")) slider.value = slider.defaultValue;
    history.replaceState(null, "", address.pathname + address.search);
  }
  await Promise.allSettled([...document.querySelectorAll(".plate img")].map((image) => image.decode()));
}

// These belong to the reader, or to other scripts.
const keptAttributes = ["open", "hidden"];

function match(node, model) {
  if (node.nodeName !== model.nodeName) return node.replaceWith(model);
  if (node.nodeType !== Node.ELEMENT_NODE) {
    if (node.nodeValue !== model.nodeValue) node.nodeValue = model.nodeValue;
    return;
  }
  if (node.nodeName === "NOSCRIPT") return;
  for (const name of new Set([...node.getAttributeNames(), ...model.getAttributeNames()])) {
    const value = model.getAttribute(name);
    if (keptAttributes.includes(name) || value === node.getAttribute(name)) continue;
    if (value === null) node.removeAttribute(name);
    else node.setAttribute(name, value);
  }
  const children = [...node.childNodes];
  const models = [...model.childNodes];
  models.forEach((child, i) => (children[i] ? match(children[i], child) : node.append(child)));
  for (const surplus of children.slice(models.length)) surplus.remove();
}
