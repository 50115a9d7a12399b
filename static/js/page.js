// The server renders all markup. Scripts fetch a page again and take over the parts that it marks.

export async function parsePage(response) {
  return new DOMParser().parseFromString(await response.text(), "text/html");
}

// Yields each element under root that has the attribute data-part, with its counterpart in a fresh page.
export function* matchingParts(root, fresh) {
  for (const part of root.querySelectorAll("[data-part]")) {
    const counterpart = fresh.getElementById(part.id);
    if (counterpart) yield [part, counterpart];
  }
}

// Gives a part the content of its counterpart, unless it has that already.
export function takeOver(part, counterpart) {
  if (part.innerHTML !== counterpart.innerHTML) part.replaceChildren(...counterpart.childNodes);
}

export const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
