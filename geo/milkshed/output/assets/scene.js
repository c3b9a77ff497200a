// Draws the layers of a scene (see output/scene) on a Leaflet map.
(() => {
  "use strict";
  const { element, fillOf, popup, symbol } = Milkshed;
  const { boundsOf, boxOf, extent, meet, shapeOf, thinned, whole } = Milkshed.shapes;
  const CROWD = 300; // a layer with more features draws only those in view
  const MARGIN = 0.3; // of the view, drawn around it so that a short pan needs nothing new

  const sceneLayers = (map) => {
    const found = [];
    map.eachLayer((candidate) => candidate.spec && found.push(candidate));
    return found.sort((a, b) => b.spec.order - a.spec.order);
  };

  // A farm often stands in the same village as a site, whose symbol then covers it.
  function popupWithHidden(map, clicked) {
    const box = popup(clicked.feature.properties);
    if (!clicked.getLatLng) return box;
    const at = map.project(clicked.getLatLng());
    const hidden = sceneLayers(map).flatMap((group) => group.shown()).filter((other) =>
      other !== clicked && other.getLatLng && map.project(other.getLatLng()).distanceTo(at) < 4);
    box.append(...hidden.slice(0, 2).map((other) => popup(other.feature.properties)));
    return box;
  }

  function drawPoint({ geometry: { coordinates: [lon, lat] }, properties: { style, title } }, options) {
    if (style.shape === "circle") return L.circleMarker([lat, lon], { ...style, fillOpacity: 0.95, ...options });
    const size = 2 * (style.radius + 3);
    const icon = L.divIcon({ html: symbol(style), className: `milkshed-symbol ${style.shape}`, iconSize: [size, size] });
    return L.marker([lat, lon], { icon, ...options })
      .on("add", (event) => event.target.getElement().setAttribute("aria-label", title));
  }

  function drawShape(feature, options) {
    const { geometry: { type }, properties: { style } } = feature, shape = shapeOf(feature);
    const lines = shape.long ? [] : shape.lines.map(whole);
    const drawn = L[type.endsWith("Polygon") ? "polygon" : "polyline"](
      lines.length === 1 ? lines[0] : lines, { ...style, fillColor: fillOf(style), smoothFactor: 0.5, ...options });
    return Object.assign(drawn, { getBounds: () => boundsOf(shape.box) });
  }

  // Leaflet may load after this script, so the class is made on first use.
  let SceneLayer;
  const sceneLayerClass = () => (SceneLayer ??= L.FeatureGroup.extend({
    initialize(map, spec, { popups }) {
      L.FeatureGroup.prototype.initialize.call(this);
      Object.assign(this, { map, spec, popups, pane: `milkshed-${spec.key}`, made: new Map() });
    },
    getEvents() {
      return { moveend: () => this.refresh() };
    },
    onAdd(map) {
      L.FeatureGroup.prototype.onAdd.call(this, map);
      this.refresh({ anew: true });
    },
    /** Every feature as a Leaflet layer, drawn or not. */
    getLayers() {
      return this.spec.features.map((feature) => this.drawnOf(feature));
    },
    shown() {
      return L.FeatureGroup.prototype.getLayers.call(this);
    },
    getBounds() {
      const boxes = this.spec.features.flatMap((feature) => shapeOf(feature).box);
      return boxes.length ? boundsOf(extent(boxes)) : L.latLngBounds([]);
    },
    drawnOf(feature) {
      if (this.made.has(feature)) return this.made.get(feature);
      const { title, style, sublabel, round } = feature.properties, options = { pane: this.pane, interactive: !!title };
      const drawn = (feature.geometry.type === "Point" ? drawPoint : drawShape)(feature, options);
      this.made.set(feature, Object.assign(drawn, { feature, group: this }));
      if (title && this.popups && !round) {
        drawn.bindPopup(() => popupWithHidden(this.map, drawn), { maxWidth: 340, maxHeight: 420 });
      }
      if (title && (round || (style.radius && !sublabel))) {
        const name = () => element("bdi", "", drawn.feature.properties.title);
        drawn.bindTooltip(name, { direction: "top", offset: [0, -6], sticky: !!round });
      }
      return drawn;
    },

    /** Draws what is due at this zoom and in this view. Of a long outline, only what can be seen. */
    refresh({ anew = false } = {}) {
      const map = this._map, { features } = this.spec;
      if (!map) return;
      const zoom = map.getZoom(), bounds = map.getBounds();
      if (!anew && zoom === this.zoom && this.view.contains(bounds.pad(0.1))) return;
      Object.assign(this, { zoom, view: bounds.pad(MARGIN) });
      const view = boxOf(this.view), scale = this.spec.key === "farms" ? this.symbolScale() : 1;
      const due = features.filter((feature) => (feature.properties.zoom ?? 0) <= zoom + 0.5
        && (features.length <= CROWD || meet(shapeOf(feature).box, view))).map((feature) => this.drawnOf(feature));
      const wanted = new Set(due);
      for (const drawn of this.shown()) if (!wanted.has(drawn)) this.removeLayer(drawn);
      let above = null; // from the top down, so that a new shape goes to its place, and a large farm hides no small one
      for (const drawn of due.toReversed()) {
        const shape = shapeOf(drawn.feature), fresh = !this.hasLayer(drawn);
        if (shape.long) drawn.setLatLngs(thinned(shape, view, zoom, { closed: drawn instanceof L.Polygon }));
        const radius = drawn.feature.properties.style.radius * scale;
        if (drawn.setRadius && drawn.getRadius() !== radius) drawn.setRadius(radius);
        if (fresh) this.addLayer(drawn);
        const path = drawn.getElement();
        if (!(path instanceof SVGElement)) continue;
        if (fresh) above?.before(path);
        above = path;
      }
    },
    /** Symbols have their stated size when the farms span about 950 pixels, and follow the zoom a little. */
    symbolScale() {
      const bounds = this.getBounds();
      if (!bounds.isValid()) return 1;
      const span = this.map.project(bounds.getNorthEast()).distanceTo(this.map.project(bounds.getSouthWest()));
      const crowded = this.spec.features.length > 10 * CROWD;
      const scale = span ? Math.min(Math.max(Math.sqrt(span / 950) * (crowded ? 0.55 : 1), 0.5), 1.7) : 1;
      this.map.getContainer().style.setProperty("--symbol-scale", Math.min(Math.max(Math.sqrt(span / 950), 0.65), 1));
      return scale;
    },
  }));

  /** A Leaflet layer for one of a scene's layers, in a pane of its own named `milkshed-KEY`. */
  function layer(map, spec, { popups = true } = {}) {
    const made = new (sceneLayerClass())(map, spec, { popups });
    // Land lies under online tiles, and the rest between them and Leaflet's markers.
    if (!map.getPane(made.pane)) map.createPane(made.pane).style.zIndex = spec.key === "land" ? 150 : 410 + 10 * spec.order;
    made.on("add remove update", () => Milkshed.relabel(map));
    if (spec.key === "rounds") Milkshed.offerRounds(made);
    return made;
  }

  const looks = ({ geometry, properties: { style, title } }) => JSON.stringify([geometry, style, title]);

  /** Makes a layer show `spec`. Features that are the same objects, or look the same, are not drawn again. */
  function update(made, spec) {
    const features = new Set(spec.features);
    const stale = [...made.made].filter(([feature]) => !features.has(feature));
    stale.forEach(([feature]) => made.made.delete(feature));
    const twins = new Map(stale.filter(([, drawn]) => made.hasLayer(drawn)).map(([feature, drawn]) => [looks(feature), drawn]));
    for (const feature of twins.size ? spec.features : []) {
      const key = !made.made.has(feature) && looks(feature);
      if (twins.has(key)) made.made.set(feature, Object.assign(twins.get(key), { feature }));
      twins.delete(key);
    }
    made.spec = spec;
    if (!made._map) made.clearLayers();
    made.refresh({ anew: true });
    made.fire("update");
  }

  /** All the points of a haul or a round. A stretch of a network leads on to the plant. */
  function course({ feature, group }) {
    const own = group.spec.features.filter(({ properties }) => properties.site === feature.properties.site);
    const stretches = new Map(own.map((each) => [each.properties.stretch, each])), points = [];
    for (let at = feature; at; at = at.properties.ahead >= 0 && stretches.get(at.properties.ahead)) {
      points.push(shapeOf(at).lines.flatMap(whole));
    }
    return points.flat();
  }

  /** Makes maps pan and zoom together. Returns a function that parts them again. */
  function link(maps) {
    let moving = false;
    const behind = new Map(); // crowded maps off the screen, which catch up when they are scrolled to
    const hidden = new Set();
    const show = (map, centre, zoom) => {
      moving = true;
      map.setView(centre, zoom, { animate: false });
      behind.delete(map);
      moving = false;
    };
    const follow = ({ type, target }) => {
      if (moving) return;
      for (const map of maps.filter((other) => other !== target)) {
        const crowded = sceneLayers(map).some(({ spec }) => spec.features.length > CROWD);
        if (crowded && hidden.has(map)) behind.set(map, [target.getCenter(), target.getZoom()]);
        else if (type === "moveend") show(map, target.getCenter(), target.getZoom());
        else if (map.getZoom() === target.getZoom()) { // while it is dragged, they only slide
          const pane = map.getPane("mapPane"), centre = map.project(target.getCenter()).subtract(map.getPixelOrigin());
          L.DomUtil.setPosition(pane, map.getSize().divideBy(2).subtract(centre).round());
        }
      }
    };
    const watcher = new IntersectionObserver((entries) => entries.forEach(({ target, isIntersecting }) => {
      const map = maps.find((each) => each.getContainer() === target);
      hidden[isIntersecting ? "delete" : "add"](map);
      if (isIntersecting && behind.has(map)) show(map, ...behind.get(map));
    }));
    maps.forEach((map) => watcher.observe(map.on("drag moveend", follow).getContainer()));
    return () => (watcher.disconnect(), maps.forEach((map) => map.off("drag moveend", follow)));
  }

  Object.assign(Milkshed, { course, layer, link, sceneLayers, update });
})();
