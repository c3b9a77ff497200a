// What a saved page adds to its maps: the first view, a live legend, linked panning, and printing.
(() => {
  "use strict";
  const shown = [];
  const fit = ({ map, bounds }) => map.invalidateSize({ pan: false }).fitBounds(bounds, { animate: false });

  function drawLegend() {
    const specs = shown.flatMap(({ map }) => Milkshed.sceneLayers(map)).map((layer) => layer.spec);
    specs.sort((a, b) => b.order - a.order);
    document.querySelectorAll("[data-legend]").forEach((box) => box.replaceChildren(Milkshed.legend(specs)));
  }

  // One layer switch serves all the maps that are compared.
  function switchAlike(linked) {
    for (const { map } of linked) {
      map.on("overlayadd overlayremove", ({ type, layer }) => {
        for (const other of linked) {
          const twin = other.layers.find(({ spec }) => spec.key === layer.spec?.key);
          if (twin && other.map !== map) other.map[type === "overlayadd" ? "addLayer" : "removeLayer"](twin);
        }
      });
    }
  }

  function showPlant(site) {
    const plants = shown[0]?.layers.find(({ spec }) => spec.key === "plants");
    const plant = plants?.getLayers().find(({ feature }) => feature.properties.site === site);
    if (!plant) return;
    shown[0].map.addLayer(plants).getContainer().scrollIntoView({ block: "nearest" });
    plant.openPopup();
  }

  // The browser lays a page out for paper only after the last script has run, so the paper's sizes are set here.
  function setPrinting(printing) {
    document.documentElement.classList.toggle("printing", printing);
    for (const view of shown) {
      if (printing) view.onScreen = view.moved ? view.map.getBounds() : view.bounds;
      fit({ map: view.map, bounds: view.onScreen ?? view.bounds });
      Milkshed.placeLabels(view.map);
    }
  }

  Milkshed.data = {};
  Milkshed.show = (view) => {
    shown.push(view);
    fit(view);
    view.map.on("overlayadd overlayremove", drawLegend);
    for (const type of ["pointerdown", "wheel", "keydown"]) {
      view.map.getContainer().addEventListener(type, () => shown.forEach((any) => (any.moved = true)), { passive: true });
    }
    view.map.on("resize", () => view.moved || fit(view));
  };

  addEventListener("DOMContentLoaded", () => {
    const linked = shown.filter((view) => view.linked);
    Milkshed.link(linked.map(({ map }) => map));
    switchAlike(linked);
    drawLegend();
    document.querySelectorAll("button[data-site]").forEach((button) =>
      button.addEventListener("click", () => showPlant(button.dataset.site)));
  });
  addEventListener("beforeprint", () => setPrinting(true));
  addEventListener("afterprint", () => setPrinting(false));
})();
