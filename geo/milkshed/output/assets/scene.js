// Draws a scene (see output/scene) on a Leaflet map. Users' text reaches the page only as textContent.
(() => {
  "use strict";
  const HATCH = "milkshed-hatch";

  function element(tag, className, text) {
    const made = document.createElement(tag);
    if (className) made.className = className;
    if (text !== undefined) made.textContent = text;
    return made;
  }

  function ensureHatch() {
    if (document.getElementById(HATCH)) return;
    document.body.insertAdjacentHTML("beforeend",
      `<svg width="0" height="0" style="position:absolute" aria-hidden="true">
        <pattern id="${HATCH}" width="5" height="5" patternUnits="userSpaceOnUse" patternTransform="rotate(45)">
          <rect width="5" height="5" fill="#eceeee"/><rect width="1.2" height="5" fill="#9aa4ac"/>
        </pattern></svg>`);
  }

  const fillOf = (style) => (style.hatched ? `url(#${HATCH})` : style.fillColor);

  function pieSlices({ slices, radius }) {
    const total = slices.reduce((sum, [, tonnes]) => sum + tonnes, 0);
    const rim = (turn) => `${radius * Math.sin(2 * Math.PI * turn)} ${-radius * Math.cos(2 * Math.PI * turn)}`;
    let from = 0;
    return slices.map(([colour, tonnes]) => {
      const to = from + Math.min(tonnes / total, 0.9999);
      const path = `M0 0L${rim(from)}A${radius} ${radius} 0 ${+(to - from > 0.5)} 1 ${rim(to)}Z`;
      from = to;
      return `<path d="${path}" fill="${colour}" stroke="none"/>`;
    }).join("");
  }

  const SHAPES = {
    area: (s) => `<rect x="-10" y="-7" width="20" height="14" rx="2" fill-opacity="${s.fillOpacity}"/>`,
    line: (s) => `<path d="M-11 0H11" opacity="${s.opacity}" stroke-dasharray="${s.dashArray ?? "none"}"/>`,
    circle: ({ radius: r }) => `<circle r="${r}"/>`,
    pie: (s) => `${pieSlices(s)}<circle r="${s.radius}" fill="none"/>`,
    diamond: ({ radius: r }) => `<path d="M0 ${-r}L${r} 0L0 ${r}L${-r} 0Z"/>`,
    warning: ({ radius: r }) =>
      `<path d="M0 ${-r}L${r} ${0.8 * r}H${-r}Z"/><path d="M0 ${-0.35 * r}V${0.2 * r}m0 ${0.3 * r}v.1" stroke-width="2"/>`,
    square: ({ radius: r, sign }) => {
      const box = (grow, paint) =>
        `<rect x="${-r - grow}" y="${-r - grow}" width="${2 * (r + grow)}" height="${2 * (r + grow)}" rx="3" ${paint}/>`;
      const a = 0.5 * r;
      const marks = {
        "+": `<path d="M${-a} 0H${a}M0 ${-a}V${a}" stroke="#fff" stroke-width="2.5"/>`,
        "×": `<path d="M${-a} ${-a}L${a} ${a}M${-a} ${a}L${a} ${-a}" stroke="#fff" stroke-width="2.5"/>`,
      };
      const works = `<path transform="scale(${r / 10})" d="M-6 5.5V-1l3.6-2.6V-1l3.6-2.6V-1H3v-5h3V5.5Z" fill="#fff" stroke="none"/>`;
      return box(2, 'fill="#fff" stroke="none"') + box(0, "") + (marks[sign] ?? works);
    },
  };

  /** The symbol for a style, as SVG: on the map and in the legend alike. */
  function symbol(style) {
    const half = (style.radius ?? 9) + 3;
    return `<svg width="${2 * half}" height="${2 * half}" viewBox="${-half} ${-half} ${2 * half} ${2 * half}"
      fill="${fillOf(style) ?? "none"}" stroke="${style.color}" stroke-width="${style.weight}"
      stroke-linejoin="round" stroke-linecap="round" aria-hidden="true">${SHAPES[style.shape](style)}</svg>`;
  }

  function popup({ title, rows = [] }) {
    const box = element("div", "milkshed-popup");
    const table = element("table");
    for (const [label, value] of rows) {
      const row = table.insertRow();
      if (label) row.append(element("th", "", label));
      const cell = row.appendChild(element("td", label ? "" : "remark", value));
      cell.colSpan = label ? 1 : 2;
    }
    box.append(element("strong", "", title), table);
    return box;
  }

  // A farm often stands in the same village as a site, whose symbol then covers it.
  function popupWithHidden(map, clicked) {
    const box = popup(clicked.feature.properties);
    if (!clicked.getLatLng) return box;
    const at = map.project(clicked.getLatLng());
    const hidden = sceneLayers(map).flatMap((group) => group.getLayers()).filter((other) =>
      other !== clicked && other.getLatLng && map.project(other.getLatLng()).distanceTo(at) < 4);
    box.append(...hidden.slice(0, 2).map((other) => popup(other.feature.properties)));
    return box;
  }

  function pointLayer({ style, title }, at, pane) {
    if (style.shape === "circle") return L.circleMarker(at, { ...style, fillOpacity: 0.95, pane });
    const size = 2 * (style.radius + 3);
    const icon = L.divIcon({ html: symbol(style), className: `milkshed-symbol ${style.shape}`, iconSize: [size, size] });
    return L.marker(at, { icon, pane }).on("add", (event) => event.target.getElement().setAttribute("aria-label", title));
  }

  /** A Leaflet layer for one of a scene's layers, in a pane of its own named `milkshed-KEY`. */
  function layer(map, spec, { popups = true } = {}) {
    ensureHatch();
    const pane = `milkshed-${spec.key}`;
    // Land lies under online tiles, and the rest between them and Leaflet's markers.
    if (!map.getPane(pane)) map.createPane(pane).style.zIndex = spec.key === "land" ? 150 : 410 + 10 * spec.order;
    const made = L.geoJSON(spec.features, {
      pane,
      interactive: spec.features.some((feature) => feature.properties.title),
      smoothFactor: 0.5,
      style: ({ properties: { style } }) => ({ ...style, fillColor: fillOf(style) }),
      pointToLayer: (feature, at) => pointLayer(feature.properties, at, pane),
      onEachFeature: ({ properties }, drawn) => {
        if (!properties.title) return;
        if (popups) drawn.bindPopup(() => popupWithHidden(map, drawn), { maxWidth: 340, maxHeight: 420 });
        if (properties.style.radius && !properties.sublabel) {
          drawn.bindTooltip(() => element("span", "", properties.title), { direction: "top", offset: [0, -6] });
        }
      },
    });
    made.spec = spec;
    made.on("add remove update", () => relabel(map));
    if (spec.key === "farms") resizeWithZoom(map, made);
    return made;
  }

  const looks = ({ geometry, properties: { style, title } }) => JSON.stringify([geometry, style, title]);

  /** Makes a layer show `spec`. Features that are the same objects, or look the same, are not drawn again. */
  function update(made, spec) {
    const fresh = new Set(spec.features);
    const stale = made.getLayers().filter((drawn) => !fresh.delete(drawn.feature));
    const twins = new Map([...fresh].map((feature) => [looks(feature), feature]));
    for (const drawn of stale) {
      const twin = twins.get(looks(drawn.feature));
      if (fresh.delete(twin)) drawn.feature = twin;
      else made.removeLayer(drawn);
    }
    made.addData([...fresh]).spec = spec;
    const elements = new Map(made.getLayers().map((drawn) => [drawn.feature, drawn.getElement()]));
    // New shapes go to their place in the order, so that a large farm does not hide a small one.
    let above = null;
    for (const feature of spec.features.toReversed()) {
      const shape = elements.get(feature);
      if (!(shape instanceof SVGElement)) continue;
      if (above && fresh.has(feature)) above.before(shape);
      above = shape;
    }
    made.fire("update");
  }

  /** Symbols have their stated size when the farms span about 950 pixels, and follow the zoom a little. */
  function resizeWithZoom(map, farms) {
    const resize = () => {
      const bounds = farms.getBounds();
      if (!bounds.isValid()) return;
      const span = map.project(bounds.getNorthEast()).distanceTo(map.project(bounds.getSouthWest()));
      const scale = span ? Math.min(Math.max(Math.sqrt(span / 950), 0.55), 1.7) : 1;
      farms.eachLayer((farm) => {
        const radius = farm.feature.properties.style.radius * scale;
        if (farm.setRadius && farm.getRadius() !== radius) farm.setRadius(radius);
      });
      map.getContainer().style.setProperty("--symbol-scale", Math.min(Math.max(scale, 0.75), 1));
    };
    farms.on("add", () => map.on("zoomend", resize).whenReady(resize));
    farms.on("update", resize);
    farms.on("remove", () => map.off("zoomend", resize));
  }

  const sceneLayers = (map) => {
    const found = [];
    map.eachLayer((candidate) => candidate.spec && found.push(candidate));
    return found.sort((a, b) => b.spec.order - a.spec.order);
  };

  const labelled = new WeakMap();

  function relabel(map) {
    if (!labelled.has(map)) {
      map.createPane("milkshed-labels").classList.add("milkshed-labels");
      map.on("zoomstart", () => map.getPane("milkshed-labels").replaceChildren());
      map.on("moveend", () => relabel(map));
    }
    cancelAnimationFrame(labelled.get(map));
    labelled.set(map, requestAnimationFrame(() => placeLabels(map)));
  }

  /** Names every plant, and as many sites and farms as there is room for. */
  function placeLabels(map) {
    const pane = map.getPane("milkshed-labels");
    if (!pane) return;
    pane.replaceChildren();
    const view = L.bounds(map.containerPointToLayerPoint([0, 0]), map.containerPointToLayerPoint(map.getSize()));
    const room = (map.getSize().x * map.getSize().y) / 22000;
    const groups = sceneLayers(map).map((group) => ({
      key: group.spec.key,
      items: group.getLayers()
        .filter(({ feature }) => feature.properties.label || (group.spec.key === "farms" && feature.properties.title))
        .map((drawn) => ({
          ...drawn.feature.properties,
          at: map.latLngToLayerPoint(drawn.getLatLng?.() ?? drawn.getBounds().getCenter()),
        }))
        .filter(({ at }) => view.contains(at)),
    })).filter(({ key, items }) => key === "plants" || items.length <= room);
    const around = ({ at, style }) => L.bounds(at.subtract([style.radius ?? 2, style.radius ?? 2]), at.add([style.radius ?? 2, style.radius ?? 2]));
    const controls = [...map.getContainer().querySelectorAll(".leaflet-control")].map((control) => {
      const { left, top, right, bottom } = control.getBoundingClientRect();
      return L.bounds([[left, top], [right, bottom]].map(([clientX, clientY]) => map.mouseEventToLayerPoint({ clientX, clientY })));
    });
    const taken = [...controls, ...groups.flatMap(({ items }) => items.map(around))];
    const labels = groups.flatMap(({ key, items }) => items.map((item) => {
      const label = element("div", `milkshed-label ${key}`);
      label.append(element("b", "", item.label ?? item.title));
      if (item.sublabel && items.length <= room) label.append(element("span", "", item.sublabel));
      return { item, label: pane.appendChild(label), always: key === "plants" && items.length <= room };
    }));
    // All are measured before any is moved, so that the page is laid out only once.
    const sizes = labels.map(({ label }) => L.point(label.offsetWidth, label.offsetHeight));
    labels.forEach(({ item, label, always }, index) => {
      const { x: w, y: h } = sizes[index];
      const gap = (item.style.radius ?? 4) + 4;
      const spots = [[gap, -h / 2], [-gap - w, -h / 2], [-w / 2, gap], [-w / 2, -gap - h]]
        .map((offset) => L.bounds(item.at.add(offset), item.at.add(offset).add([w, h])))
        .filter((box) => view.contains(box));
      const spot = spots.find((box) => !taken.some((other) => other.overlaps(box))) ?? (always && spots[0]);
      if (!spot) return label.remove();
      taken.push(spot);
      L.DomUtil.setPosition(label, spot.min.round());
    });
  }

  /** The legend of these layers, as a list; an entry that several share stands once. */
  function legend(specs) {
    ensureHatch();
    const list = element("ul", "milkshed-legend");
    for (const [text, style] of new Map(specs.flatMap((spec) => spec.legend.map((e) => [e.text, e.style])))) {
      const swatch = element("span", "swatch");
      swatch.innerHTML = symbol(style);
      list.appendChild(element("li")).append(swatch, element("span", "", text));
    }
    return list;
  }

  /** Makes maps pan and zoom together. Returns a function that parts them again. */
  function link(maps) {
    let moving = false;
    const follow = ({ target }) => {
      if (moving) return;
      moving = true;
      for (const map of maps) if (map !== target) map.setView(target.getCenter(), target.getZoom(), { animate: false });
      moving = false;
    };
    maps.forEach((map) => map.on("move", follow));
    return () => maps.forEach((map) => map.off("move", follow));
  }

  window.Milkshed = { layer, legend, link, placeLabels, popup, sceneLayers, symbol, update };
})();
