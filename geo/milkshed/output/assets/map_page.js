// What a saved page adds to its maps: the first view, a live legend, linked panning, and printing.
(() => {
  "use strict";
  const shown = [];

  function fit({ map, bounds }) {
    const layerSwitch = map.getContainer().querySelector(".leaflet-control-layers-expanded");
    const clear = [layerSwitch?.offsetWidth ?? 0, 0];
    map.invalidateSize({ pan: false }).fitBounds(bounds, { animate: false, paddingBottomRight: clear });
  }

  function drawLegend() {
    for (const box of document.querySelectorAll("[data-legend]")) {
      const maps = shown.map(({ map }) => map).filter((map) => box.dataset.legend.includes(map.getContainer().id));
      const specs = maps.flatMap(Milkshed.sceneLayers).map((layer) => layer.spec);
      box.replaceChildren(Milkshed.legend(specs.sort((a, b) => b.order - a.order)));
    }
  }

  // All plants' isochrones together are hard to read, so a plant whose pop-up is open shows its own alone.
  function isochronesOnClick({ map, layers }) {
    const [plants, isochrones] = ["plants", "isochrones"].map((key) => layers.find(({ spec }) => spec.key === key));
    if (!plants || !isochrones) return;
    plants.on("popupopen", ({ layer: plant }) => {
      const features = isochrones.spec.features.filter(({ properties }) => properties.site === plant.feature.properties.site);
      const own = Milkshed.layer(map, { ...isochrones.spec, key: "reach", features }, { popups: false }).addTo(map);
      map.getContainer().classList.add("one-plant");
      drawLegend();
      plant.once("popupclose", () => {
        map.removeLayer(own).getContainer().classList.remove("one-plant");
        drawLegend();
      });
    });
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
    isochronesOnClick(view);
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
