import { matchingParts, parsePage, pause, takeOver } from "./page.js";

const refreshPause = 300;
const reconnectPause = 2000;
// Some proxies hold events back, and the clock should run on through a silent stage.
const silenceLimit = 5000;

// Keeps the view of an unfinished job up to date, and shows the result once there is one.
export function followJob(view) {
  const offline = view.querySelector("[data-offline]");
  let events;
  let stale = false;
  let refreshing = false;
  let left = false;

  async function refresh() {
    stale = true;
    if (refreshing) return;
    refreshing = true;
    while (stale && !left && !document.hidden) {
      stale = false;
      try {
        await showLatest();
        offline.hidden = true;
        await pause(refreshPause);
      } catch {
        stale = true;
        offline.hidden = left;
        await pause(reconnectPause);
      }
    }
    refreshing = false;
  }

  async function showLatest() {
    const response = await fetch(location.pathname + location.search, { cache: "no-store" });
    if (response.status >= 500) throw new Error(response.statusText);
    const fresh = await parsePage(response);
    if (left) return;
    if (!fresh.querySelector("[data-events]")) {
      leave();
      location.reload();
      return;
    }
    for (const [part, counterpart] of matchingParts(document, fresh)) {
      if (counterpart.querySelector("img")) showOnceLoaded(part, counterpart);
      else takeOver(part, counterpart);
    }
  }

  // The old picture stays until the new one can be painted, so that nothing flickers.
  async function showOnceLoaded(part, counterpart) {
    const address = (element) => element.querySelector("img")?.getAttribute("src");
    if (part.dataset.loading || address(part) === address(counterpart)) return;
    part.dataset.loading = "true";
    const next = document.importNode(counterpart, true);
    try {
      await next.querySelector("img").decode();
      part.replaceChildren(...next.childNodes);
    } catch {
      // The next event brings another try.
    }
    delete part.dataset.loading;
  }

  // A browser has only six connections to a server, so a hidden tab gives its own back. A stream starts with the
  // job's whole state, so the tab misses nothing.
  function connect() {
    events?.close();
    if (left || document.hidden) return;
    events = new EventSource(view.dataset.events);
    for (const name of ["progress", "done", "deleted"]) events.addEventListener(name, refresh);
    events.addEventListener("error", () => {
      // The stream also ends when the job does. A browser gives up for good after an answer such as 502.
      events.close();
      refresh();
      setTimeout(connect, reconnectPause);
    });
  }

  function leave() {
    left = true;
    events?.close();
  }

  document.addEventListener("visibilitychange", connect);
  addEventListener("pagehide", leave);
  addEventListener("pageshow", (event) => {
    if (event.persisted) location.reload();
  });
  setInterval(refresh, silenceLimit);
  connect();
}
