// Turns what is chosen, dropped or pasted into lists of { path, file }.

const naturalOrder = new Intl.Collator("en", { numeric: true });
const isClutter = (path) => /(^|\/)(\.[^/]*|__MACOSX|Thumbs\.db|desktop\.ini)(\/|$)/i.test(path);

function tidy(entries) {
  return entries
    .filter(({ path }) => !path.includes("/") || !isClutter(path))
    .sort((a, b) => naturalOrder.compare(a.path, b.path));
}

export function chosenFiles(input) {
  return tidy([...input.files].map((file) => ({ path: file.webkitRelativePath || file.name, file })));
}

export async function transferredFiles(transfer) {
  // The transfer is emptied when its event ends, so everything is taken from it before the first await.
  const items = [...transfer.items]
    .filter((item) => item.kind === "file")
    .map((item) => ({ entry: item.webkitGetAsEntry?.(), file: item.getAsFile() }));
  const lists = await Promise.all(
    items.map(({ entry, file }) => (entry?.isDirectory ? filesUnder(entry) : [{ path: file.name, file }])),
  );
  return tidy(lists.flat());
}

async function filesUnder(entry) {
  if (entry.isFile) {
    const file = await new Promise((resolve, reject) => entry.file(resolve, reject));
    return [{ path: entry.fullPath.slice(1), file }];
  }
  const reader = entry.createReader();
  const found = [];
  // A reader hands a folder over in batches, and ends with an empty one.
  for (;;) {
    const batch = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
    if (batch.length === 0) return found;
    const lists = await Promise.all(batch.map(filesUnder));
    found.push(...lists.flat());
  }
}

// Cells that are copied from a spreadsheet arrive as text, often along with a picture of themselves.
export function pastedTable(transfer) {
  const text = transfer.getData("text/plain");
  // A table has a digit in a line after its first.
  const isTable = /\d/.test(text) && /^[^\n]*\n[\s"]*[^\n]*\d/.test(text.trim());
  const onlyPictureOfIt = [...transfer.files].every((file) => file.name === "image.png");
  return isTable && onlyPictureOfIt ? [{ path: "pasted.txt", file: new Blob([text]) }] : [];
}
