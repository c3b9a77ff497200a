// What a saved page adds to its maps: the first view, a live legend, seasons, rounds, linking and printing.
(() => {
  "use strict";
  const shown = [];
  let unlink;

  function fit({ map, bounds }) {
    const layerSwitch = map.getContainer().querySelector(".leaflet-control-layers-expanded");
    const clear = layerSwitch?.offsetWidth ?? 0, size = map.invalidateSize({ pan: false }).getSize();
    // In an upright frame the ground would reach the sides and the credit, and leave its names no room.
    const tall = size.y > size.x - clear;
    const paddingTopLeft = [tall ? 56 : 0, 0], paddingBottomRight = [clear, tall ? 32 : 0];
    map.fitBounds(bounds, { animate: false, paddingTopLeft, paddingBottomRight });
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
    plants.on("popupopen", async ({ layer: plant }) => {
      await Milkshed.load(isochrones);
      if (!plant.isPopupOpen()) return;
      const features = isochrones.spec.features.filter(({ properties }) => properties.site === plant.feature.properties.site);
      if (!features.length) return;
      const own = Milkshed.layer(map, { ...isochrones.spec, key: "reach", features }, { popups: false }).addTo(map);
      map.getContainer().classList.add("one-plant");
      drawLegend();
      plant.once("popupclose", () => {
        map.removeLayer(own).getContainer().classList.remove("one-plant");
        drawLegend();
      });
    });
  }

  // Hauls that share a road cannot be told apart, so a farm or haul whose pop-up is open shows its own.
  function haulOnClick({ map, layers }) {
    const hauls = layers.find(({ spec }) => spec.key === "hauls");
    for (const layer of layers.filter(({ spec }) => hauls && ["farms", "hauls"].includes(spec.key))) {
      layer.on("popupopen", ({ layer: clicked }) => {
        const { farm, site } = clicked.feature.properties;
        const own = hauls.spec.features.filter(({ properties }) =>
          farm !== undefined && properties.farm === farm && (site ?? properties.site) === properties.site);
        const courses = own.map((feature) => Milkshed.course(hauls.drawnOf(feature)));
        const line = L.polyline(courses, { pane: hauls.pane, interactive: false, color: "#22303c", weight: 3, className: "own-haul" });
        clicked.once("popupclose", () => line.remove());
        line.addTo(map);
      });
    }
  }

  function seasonSwitch({ layers, seasons }) {
    for (const choice of document.querySelectorAll("input[name=season]")) {
      choice.addEventListener("change", async () => {
        document.querySelectorAll("[data-season]").forEach((part) => (part.hidden = part.dataset.season !== choice.value));
        const heads = seasons[choice.value];
        await Promise.all(layers.filter(({ spec }) => spec.key in heads).map((layer) => Milkshed.load(layer, Milkshed.data[heads[layer.spec.key]])));
        drawLegend();
      });
    }
  }

  function roundPicker({ map, layers }) {
    const list = document.querySelector("select[name=round]"), sheet = document.querySelector(".itinerary");
    if (!list) return;
    list.addEventListener("change", async () => {
      const rounds = layers.find(({ spec }) => spec.key === "rounds");
      shown[0].moved = shown[0];
      await Milkshed.load(rounds.addTo(map));
      Milkshed.pick(map, +list.value || null, { fit: true });
    });
    map.on("pick", ({ round }) => {
      list.value = round ?? "";
      sheet.replaceChildren(...(round ? [Milkshed.itinerary(map)] : []));
      if (round && innerWidth > 760) sheet.parentNode.scrollIntoView({ block: "nearest" });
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

  function relink() {
    unlink = Milkshed.link(shown.filter((view) => view.linked).map(({ map }) => map));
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
    unlink?.();
    for (const view of printing ? shown : []) view.onScreen = view.moved ? view.moved.map.getBounds() : view.bounds;
    document.documentElement.classList.toggle("printing", printing);
    for (const view of shown) {
      fit({ map: view.map, bounds: view.onScreen ?? view.bounds });
      Milkshed.placeLabels(view.map);
    }
    if (!printing) relink();
  }

  Milkshed.show = (view) => {
    shown.push(view);
    fit(view);
    [isochronesOnClick, haulOnClick, seasonSwitch, roundPicker].forEach((equip) => equip(view));
    view.map.on("overlayadd overlayremove", drawLegend);
    const moved = () => shown.forEach((any) => (any === view || (any.linked && view.linked)) && (any.moved = view));
    for (const type of ["pointerdown", "wheel", "keydown"]) {
      view.map.getContainer().addEventListener(type, moved, { passive: true });
    }
    view.map.on("resize", () => view.moved || fit(view));
  };

  addEventListener("DOMContentLoaded", () => {
    const linked = shown.filter((view) => view.linked);
    relink();
    switchAlike(linked);
    drawLegend();
    document.querySelectorAll("button[data-site]").forEach((button) =>
      button.addEventListener("click", () => showPlant(button.dataset.site)));
  });
  addEventListener("beforeprint", () => setPrinting(true));
  addEventListener("afterprint", () => setPrinting(false));
})();
