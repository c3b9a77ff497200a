// A key works the control that declares it in aria-keyshortcuts.
addEventListener("keydown", (event) => {
  if (document.querySelector(".q-dialog, .q-menu") || !event.key) return;
  const key = event.key.length === 1 ? event.key.toUpperCase() : event.key;
  const held = [(event.ctrlKey || event.metaKey) && "Control", event.altKey && "Alt", event.shiftKey && "Shift"];
  const name = [...held.filter(Boolean), key].join("+");
  const typing = event.target.matches?.("input:not([type=checkbox], [type=range]), textarea");
  if (typing && name !== "Control+S") return;
  const control = [...document.querySelectorAll("[aria-keyshortcuts]")]
    .find((candidate) => candidate.offsetParent && candidate.getAttribute("aria-keyshortcuts").split(" ").includes(name));
  if (!control) return;
  event.preventDefault();
  if (typing) event.target.blur(); // what is being typed is saved too
  if (control.matches("input")) control.select();
  else setTimeout(() => control.click());
}, true);
