// The page takes its shape for paper before the browser lays it out, so that maps and charts can follow at once.
function setPrinting(printing) {
  document.documentElement.classList.toggle("printing", printing);
  for (const each of document.querySelectorAll(".map-view, .chart")) {
    if (!each.offsetHeight) continue;
    const { chart } = getElement(each);
    if (chart) chart.resize({ width: each.clientWidth, height: each.clientHeight }), chart.getZr().flush();
    else getElement(each).resize();
    if (chart && !printing) chart.resize({ width: "auto", height: "auto" });
  }
}
addEventListener("beforeprint", () => setPrinting(true));
addEventListener("afterprint", () => setPrinting(false));
