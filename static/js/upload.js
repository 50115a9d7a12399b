import { chosenFiles, pastedTable, transferredFiles } from "./files.js";
import { matchingParts, parsePage, takeOver } from "./page.js";

const previewDelay = 200;

// Holds the chosen files in the browser, and shows how the server reads them after every change.
export function enhanceUpload(form) {
  const held = new Map([...form.querySelectorAll(".drop")].map((zone) => [zone.dataset.field, []]));
  const solveButton = form.querySelector("#solve");
  let timer;
  let pending;

  function add(field, entries) {
    if (entries.length === 0) return;
    held.get(field).push(...entries);
    preview();
  }

  function preview() {
    if (solveButton.disabled) return;
    clearTimeout(timer);
    pending?.abort();
    form.ariaBusy = "true";
    timer = setTimeout(() => send(true), previewDelay);
  }

  function formData(isPreview) {
    const data = new FormData(form);
    for (const [field, entries] of held) {
      data.delete(field);
      for (const { path, file } of entries) data.append(field, file, path);
    }
    data.set("scripted", "true");
    if (isPreview) data.set("preview", "true");
    return data;
  }

  async function send(isPreview) {
    clearTimeout(timer);
    pending?.abort();
    const request = (pending = new AbortController());
    form.ariaBusy = "true";
    solveButton.disabled = !isPreview;
    try {
      const response = await fetch(form.action, { method: "POST", body: formData(isPreview), signal: request.signal });
      if (response.redirected) {
        location.assign(response.url);
        return;
      }
      show(await parsePage(response), response);
    } catch {
      if (request.signal.aborted) return;
      complain("The files could not be sent. Check that the server is running and that they are still there, then try again.");
    }
    settle();
    if (!isPreview) goToMistake();
  }

  function settle() {
    form.ariaBusy = null;
    solveButton.disabled = false;
  }

  const complain = (text) => (form.querySelector("#form-mistake").textContent = text);

  function show(fresh, response) {
    if (!fresh.querySelector("form.upload")) {
      complain(fresh.querySelector("[role=alert]")?.textContent || `The server answered ${response.status}. Reload the page.`);
      return;
    }
    const focused = document.activeElement;
    for (const [part, counterpart] of matchingParts(form, fresh)) {
      const scrolled = part.firstElementChild?.scrollTop;
      // What has been typed since the request was sent must stay, so the old inputs move into the new list.
      const inputs = [...part.querySelectorAll("input[id]")];
      takeOver(part, counterpart);
      for (const input of inputs) {
        const twin = document.getElementById(input.id);
        if (twin && twin !== input) twin.replaceWith(input);
      }
      if (scrolled && part.firstElementChild) part.firstElementChild.scrollTop = scrolled;
    }
    if (focused.isConnected) focused.focus({ preventScroll: true });
    markMistakes();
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

  function remove(button) {
    const [field] = button.value.split(":");
    const item = button.closest("li");
    held.get(field).splice([...item.parentElement.children].indexOf(item), 1);
    if (held.get(field).length > 0) item.remove();
    else item.parentElement.remove();
    form.querySelector(`#${field}`).focus({ preventScroll: true });
    preview();
  }

  // A form that was sent before this script had loaded comes back with its files in hidden fields.
  for (const kept of form.querySelectorAll("[name=kept]")) {
    const [field, name, data] = kept.value.split(":");
    const decode = (text) => Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
    held.get(field).push({ path: new TextDecoder().decode(decode(name)), file: new Blob([decode(data)]) });
    kept.remove();
  }
  form.querySelector("#preview").hidden = true;
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    if (event.submitter?.name === "remove") remove(event.submitter);
    else if (!solveButton.disabled) send(false);
  });
  form.addEventListener("change", (event) => event.target.type !== "file" && preview());
  addEventListener("pageshow", (event) => event.persisted && settle());
  acceptFiles(form, add);
}

// Calls add with a field's name and its new files, whenever some are chosen, dropped or pasted.
function acceptFiles(form, add) {
  const zones = [...form.querySelectorAll(".drop")];
  if (zones.length === 0) return;
  const zoneOf = (event) => event.target.closest?.(".drop") ?? zones[0];
  const highlight = (zone) => zones.forEach((other) => other.classList.toggle("over", other === zone));
  const hasFiles = (transfer) => transfer.types.includes("Files");

  for (const input of form.querySelectorAll("input[type=file]")) {
    const take = () => {
      add(input.closest(".drop").dataset.field, chosenFiles(input));
      input.value = "";
    };
    input.classList.add("unseen");
    input.labels[0].classList.add("button");
    input.addEventListener("change", take);
    take();
  }

  // The whole page takes drops, or a near miss would open the file in its place.
  document.addEventListener("dragover", (event) => {
    if (!hasFiles(event.dataTransfer)) return;
    event.preventDefault();
    highlight(zoneOf(event));
  });
  document.addEventListener("dragleave", () => highlight(null));

  async function receive(event, entries) {
    event.preventDefault();
    highlight(null);
    const zone = zoneOf(event);
    zone.scrollIntoView({ block: "center" });
    add(zone.dataset.field, await entries);
  }

  document.addEventListener("drop", (event) => {
    if (hasFiles(event.dataTransfer)) receive(event, transferredFiles(event.dataTransfer));
  });
  document.addEventListener("paste", (event) => {
    if (event.target.matches?.("input[type=text], textarea") && event.clipboardData.types.includes("text/plain")) return;
    const table = pastedTable(event.clipboardData);
    if (table.length > 0) receive(event, table);
    else if (hasFiles(event.clipboardData)) receive(event, transferredFiles(event.clipboardData));
  });
}
