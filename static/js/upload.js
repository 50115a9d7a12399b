import { acceptFiles } from "./drop.js";
import { matchingParts, parsePage, takeOver } from "./page.js";
import { awaitRoles } from "./roles.js";

const previewDelay = 200;
const matrixField = "cost_matrix";

// Holds the chosen files in the browser, and shows how the server reads them after every change.
export function enhanceUpload(form) {
  // Each field's files, by an id that the server uses for their Remove buttons and for what is typed beside them.
  const held = new Map();
  for (const input of form.querySelectorAll("input[type=file][name]")) held.set(input.name, new Map());
  const solveButton = form.querySelector("#solve");
  const solveNote = form.querySelector("#solve-note");
  let lastID = 0;
  let timer;
  let pending;
  let changedWhileSolving;

  function add(field, entries) {
    if (entries.length === 0) return;
    if (field === matrixField) {
      held.get(field).clear();
      form.querySelector(`#${field}-list`).replaceChildren();
      setOption("cost", "matrix");
    }
    for (const entry of entries) {
      lastID += 1;
      held.get(field).set(lastID, entry);
      listAtOnce(field, lastID, entry.path);
    }
    filesChanged();
  }

  function remove(button) {
    const [field, id] = button.value.split(":");
    held.get(field).delete(Number(id));
    const item = button.closest("li");
    if (item.matches(":only-child")) item.parentElement.remove();
    else item.remove();
    if (field === matrixField && form.elements.cost.value === "matrix") setOption("cost", "");
    form.querySelector(`#${field}`).focus({ preventScroll: true });
    filesChanged();
  }

  // A Solve that is on its way has the old files, which are no longer what is wanted.
  function filesChanged() {
    if (solveButton.disabled) solveNote.textContent = "Sending was stopped, as the files changed. Press Solve again.";
    solveButton.disabled = false;
    preview();
  }

  // A file is listed before the server has read it, so that it can be removed even if the server never does.
  function listAtOnce(field, id, path) {
    const blank = form.querySelector("#unread-file").content;
    const part = form.querySelector(`#${field}-list`);
    if (!part.querySelector("ul")) part.prepend(blank.querySelector("ul").cloneNode());
    const item = blank.querySelector("li").cloneNode(true);
    item.querySelector("strong").textContent = path;
    const button = item.querySelector("button");
    button.value = `${field}:${id}`;
    button.ariaLabel = `Remove ${path}`;
    part.querySelector("ul").append(item);
  }

  function cancel() {
    clearTimeout(timer);
    pending?.abort();
  }

  function preview() {
    changedWhileSolving = solveButton.disabled;
    if (changedWhileSolving) return;
    cancel();
    form.ariaBusy = "true";
    timer = setTimeout(() => send(true), previewDelay);
  }

  function holdPreview() {
    if (solveButton.disabled) return;
    cancel();
    settle();
  }

  function formData(isPreview) {
    const data = new FormData(form);
    for (const [field, entries] of held) {
      data.delete(field);
      data.set(`${field}-ids`, [...entries.keys()].join());
      for (const { path, file } of entries.values()) data.append(field, file, path);
    }
    data.set("scripted", "true");
    if (isPreview) data.set("preview", "true");
    return data;
  }

  async function send(isPreview) {
    cancel();
    changedWhileSolving = false;
    if (!isPreview) solveNote.textContent = "";
    const request = new AbortController();
    pending = request;
    form.ariaBusy = "true";
    solveButton.disabled = !isPreview;
    try {
      const response = await fetch(form.action, { method: "POST", body: formData(isPreview), signal: request.signal });
      if (response.redirected) {
        location.assign(response.url);
        return;
      }
      // A request that is too large, or not signed in, is turned away before it reaches the form.
      const turnedAway = response.headers.get("Content-Type")?.includes("json");
      const answer = await (turnedAway ? response.json() : parsePage(response));
      request.signal.throwIfAborted();
      if (turnedAway) complain(`Not accepted: ${answer.detail}.`);
      else if (!changedWhileSolving) show(answer, response);
    } catch {
      if (request.signal.aborted) return;
      complain("The files could not be sent. They may be too large or have been moved, or the server may be away.");
    }
    settle();
    if (changedWhileSolving) preview();
    else if (!isPreview) goToMistake();
  }

  function settle() {
    form.ariaBusy = null;
    solveButton.disabled = false;
  }

  const complain = (text) => (form.querySelector("#form-mistake").textContent = text);

  function show(fresh, response) {
    if (!fresh.querySelector("form.upload")) {
      const reason = fresh.querySelector("[role=alert]")?.textContent;
      complain(reason || `The server answered ${response.status}. Reload the page.`);
      return;
    }
    const focused = document.activeElement;
    const sideways = form.querySelector(".table-preview .scroll")?.scrollLeft;
    for (const [part, counterpart] of matchingParts(form, fresh)) {
      const scrolled = part.firstElementChild?.scrollTop;
      // What has been typed since the request was sent must stay, so the old inputs move into the new list.
      const inputs = [...part.querySelectorAll("input[id]")];
      takeOver(part, counterpart);
      for (const input of inputs) {
        const twin = document.getElementById(input.id);
        if (twin && twin !== input) twin.replaceWith(input);
      }
      for (const option of part.querySelectorAll("option")) option.selected = option.defaultSelected;
      if (scrolled && part.firstElementChild) part.firstElementChild.scrollTop = scrolled;
    }
    for (const changed of fresh.querySelectorAll("[data-changed]")) setOption(changed.name, changed.value);
    form.querySelector(".table-preview .scroll")?.scrollTo(sideways, 0);
    successor(focused)?.focus({ preventScroll: true });
    markMistakes();
  }

  // Returns a control, or the one that has taken its place.
  function successor(control) {
    if (control.isConnected) return control;
    const namesakes = [...form.elements].filter((other) => control.name && other.name === control.name);
    return namesakes.find((other) => other.value === control.value);
  }

  function setOption(name, value) {
    const control = document.getElementById(name);
    if (control.type === "checkbox") control.checked = value === "true";
    else control.value = value;
    // A list's first choice is the default, and has no value.
    if (control.selectedIndex < 0) control.selectedIndex = 0;
  }

  function applySetting(button) {
    const [name, ...value] = button.value.split("=");
    setOption(name, value.join("="));
    preview();
  }

  function markMistakes() {
    for (const control of form.querySelectorAll("[aria-invalid]")) control.ariaInvalid = null;
    for (const mistake of form.querySelectorAll(".mistake:not(:empty)")) {
      document.getElementById(mistake.dataset.about)?.setAttribute("aria-invalid", "true");
      mistake.closest("details")?.setAttribute("open", "");
    }
  }

  function goToMistake() {
    form.querySelector("[aria-invalid]")?.focus({ preventScroll: true });
    form.querySelector(".mistake:not(:empty)")?.scrollIntoView({ block: "center" });
  }

  // A form that was sent before this script had loaded comes back with its files in hidden fields.
  for (const kept of form.querySelectorAll("[name=kept]")) {
    const [field, id, name, data] = kept.value.split(":");
    const decode = (text) => Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
    const path = new TextDecoder().decode(decode(name));
    const file = new Blob([decode(data)]);
    held.get(field).set(Number(id), { path, file });
    lastID = Math.max(lastID, Number(id));
    kept.remove();
  }
  form.querySelector("#preview").hidden = true;
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    if (event.submitter?.name === "remove") remove(event.submitter);
    else if (event.submitter?.name === "set") applySetting(event.submitter);
    else if (!solveButton.disabled) send(false);
  });
  awaitRoles(form, holdPreview, preview);
  form.addEventListener("change", (event) => {
    if (event.target.type !== "file") preview();
  });
  // An answer that is on its way may replace the row that is being typed in.
  form.addEventListener("input", (event) => {
    if (form.ariaBusy && event.target.closest(".files")) preview();
  });
  addEventListener("pageshow", (event) => {
    if (event.persisted) settle();
  });
  acceptFiles(form, add);
}
