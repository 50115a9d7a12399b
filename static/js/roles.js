// Arrow keys and letters change a closed list at every step. A role that is only passed on the way must not be taken
// from the column that has it, so such a choice waits for Enter, or for the focus to leave.

// Calls hold at each step, and decide once the choice is made.
export function awaitRoles(form, hold, decide) {
  const isRole = (target) => target.matches(".table-preview select");
  let stepping = false;
  let undecided = false;

  function setUndecided(value) {
    undecided = value;
    const note = form.querySelector("#undecided");
    if (note) note.textContent = undecided ? "Press Enter or Tab to take this role." : "";
  }

  function finish() {
    if (!undecided) return;
    setUndecided(false);
    decide();
  }

  function noteKey(event) {
    if (!isRole(event.target)) return;
    if (event.key === "Enter" && undecided) {
      event.preventDefault();
      finish();
    }
    // A step's change comes with its key. That of a list which the key opens comes later.
    stepping = true;
    setTimeout(() => (stepping = false));
  }

  function noteChange(event) {
    if (!isRole(event.target)) return;
    setUndecided(stepping);
    if (!stepping) return;
    event.stopPropagation();
    hold();
  }

  form.addEventListener("keydown", noteKey);
  form.addEventListener("keypress", noteKey);
  form.addEventListener("change", noteChange, { capture: true });
  form.addEventListener("focusout", finish);
}
