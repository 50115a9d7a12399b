// A result's choices are all in its address. Making one fetches that page and changes this one to match, so
// the focus and every scroll position stay.
import { parsePage } from "./page.js";
import { enableTurning } from "./turn.js";

// The choices that are not shown yet. Each is a control, and a function from the page's address to the next one.
const waiting = [];
let busy = false;

export function enableChoices() {
  const main = document.querySelector("main");
  main.addEventListener("click", (event) => {
    const link = event.target.closest("a[data-choice]");
    const opensElsewhere = event.ctrlKey || event.metaKey || event.shiftKey || event.altKey;
    if (!link || opensElsewhere) return;
    event.preventDefault();
    choose(link, follow(link));
  });
  main.addEventListener("input", ({ target }) => {
    if (!target.matches(".sliders input")) return;
    adjust(target, (address) => {
      const query = new URLSearchParams(new FormData(target.form));
      return new URL(`?${query}`, address);
    });
  });
  main.querySelectorAll("[data-turn]").forEach((plate) => enableTurning(plate, adjust));
}

const nameOf = (link) => [link.hash, link.ariaLabel, link.textContent].join("\n");

// A link holds the choices of its page. So it is read only in its turn, once those before it are in the page.
function follow(link) {
  const name = nameOf(link);
  const before = link.href;
  return () => {
    const links = [link, ...document.querySelectorAll("a[data-choice]")];
    const now = links.find((other) => other.isConnected && nameOf(other) === name);
    return new URL(now?.href ?? before);
  };
}

// A slider or a drag makes more choices than can be drawn, so each replaces the one that still waits.
function adjust(control, next) {
  if (waiting.at(-1)?.control === control) waiting.pop();
  choose(control, next);
}

async function choose(control, next) {
  waiting.push({ control, next });
  if (busy) return;
  busy = true;
  let address = new URL(location.href);
  while (waiting.length > 0) {
    const choice = waiting.shift();
    address = choice.next(address);
    await show(address, choice.control).catch(() => location.assign(address));
  }
  busy = false;
}

async function show(address, control) {
  const response = await fetch(address);
  if (!response.ok) throw new Error(response.statusText);
  const fresh = await parsePage(response);
  const top = control.getBoundingClientRect().top;
  match(document.querySelector("main"), fresh.querySelector("main"));
  if (control.isConnected) scrollBy(0, control.getBoundingClientRect().top - top);
  if (waiting.length === 0) {
    for (const slider of document.querySelectorAll(".sliders input")) slider.value = slider.defaultValue;
    history.replaceState(null, "", address.pathname + address.search);
  }
  // The pictures set the pace of a slider or a drag.
  if (control.matches("a")) return;
  const pictures = [...document.querySelectorAll(".plate img")];
  await Promise.allSettled(pictures.map((picture) => picture.decode()));
}

// These belong to the reader, or to other scripts.
const keptAttributes = ["open", "hidden"];

// Changes a node and all below it to equal a model, and keeps every node that can stay.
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
  for (const [i, child] of models.entries()) {
    if (children[i]) match(children[i], child);
    else node.append(child);
  }
  for (const surplus of children.slice(models.length)) surplus.remove();
}
