// Some browsers keep a page whole for Back, though they were told not to store it. Such a page stays hidden until the
// server has said that this browser is still signed in.
export function guardHistory() {
  addEventListener("pagehide", ({ persisted }) => (document.body.hidden = persisted));
  addEventListener("pageshow", async ({ persisted }) => {
    if (!persisted) return;
    // Any guarded page tells, and this one costs the least.
    const answer = await fetch("/methods", { redirect: "manual" }).catch(() => null);
    if (answer?.ok) document.body.hidden = false;
    else location.reload();
  });
}
