// One box ticks all of a form's, and shows whether none, some or all of them are ticked.
export function enableTickingAll(all) {
  const boxes = [...all.form.querySelectorAll("input[type=checkbox][name]")];
  function show() {
    all.checked = boxes.every((box) => box.checked);
    all.indeterminate = !all.checked && boxes.some((box) => box.checked);
  }
  all.form.addEventListener("change", ({ target }) => {
    if (target === all) {
      for (const box of boxes) box.checked = all.checked;
    }
    show();
  });
  // Back restores the ticks.
  addEventListener("pageshow", show);
}
