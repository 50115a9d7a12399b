import { chosenFiles, pastedTable, transferredFiles } from "./files.js";

// Calls add with a field's name and its new files, whenever some are chosen, dropped or pasted.
export function acceptFiles(form, add) {
  for (const input of form.querySelectorAll("input[type=file]")) {
    const take = () => {
      const field = input.closest(".drop")?.dataset.field ?? input.name;
      add(field, chosenFiles(input));
      input.value = "";
    };
    input.addEventListener("change", take);
    take();
  }

  const zones = [...form.querySelectorAll(".drop")];
  if (zones.length === 0) return;
  const zoneOf = (event) => event.target.closest?.(".drop") ?? zones[0];
  const highlight = (zone) => zones.forEach((other) => other.classList.toggle("over", other === zone));
  const hasFiles = (transfer) => transfer.types.includes("Files");

  for (const input of form.querySelectorAll(".drop input[type=file]")) {
    input.classList.add("unseen");
    input.labels[0].classList.add("button");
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
    const isOnFileOption = event.target.matches?.(".field input[type=file]");
    if (hasFiles(event.dataTransfer) && !isOnFileOption) receive(event, transferredFiles(event.dataTransfer));
  });
  document.addEventListener("paste", (event) => {
    const isInTextField = event.target.matches?.("input[type=text], textarea");
    if (isInTextField && event.clipboardData.types.includes("text/plain")) return;
    const table = pastedTable(event.clipboardData);
    if (table.length > 0) receive(event, table);
    else if (hasFiles(event.clipboardData)) receive(event, transferredFiles(event.clipboardData));
  });
}
