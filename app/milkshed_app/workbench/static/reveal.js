// Brings a setting's field into sight, for a message that names it.
function revealSetting(key) {
  const row = document.querySelector(`[data-setting="${key}"]`);
  row.dataset.unused = false;
  row.closest("details")?.setAttribute("open", "");
  // Its panel is shown by a message of its own, which may come a frame later.
  const focus = (frames) => {
    if (!row.offsetParent) return frames && requestAnimationFrame(() => focus(frames - 1));
    row.scrollIntoView({ block: "center" });
    row.querySelector("input:not(.hidden), [role=checkbox]").focus();
  };
  focus(300);
}
