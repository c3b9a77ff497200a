// Tanker rounds: their numbers, and one picked out with its direction and its stops in order.
(() => {
  "use strict";
  const { course, element, popup } = Milkshed;
  const ARROW_PIXELS = 70;
  const MOST_NUMBERED = 80;
  const states = new WeakMap();

  function badge(at, text, className, colour, options) {
    const html = element("span", "", text);
    html.style.borderColor = colour;
    return L.marker(at, { icon: L.divIcon({ html, className, iconSize: [20, 20] }), keyboard: false, ...options });
  }

  /** Arrows stand to the right of the line, so that a road driven out and back shows both ways. */
  function drawArrows(map, marks, points, colour) {
    const view = map.getPixelBounds(), pixels = points.map((point) => map.project(point));
    let due = ARROW_PIXELS / 2;
    pixels.slice(1).forEach((to, index) => {
      const from = pixels[index], length = from.distanceTo(to), way = to.subtract(from).divideBy(length);
      for (; due < length; due += ARROW_PIXELS) {
        const at = from.add(way.multiplyBy(due)).add([-8 * way.y, 8 * way.x]);
        if (!view.contains(at)) continue;
        const html = `<svg viewBox="-7 -7 14 14" style="rotate: ${Math.atan2(way.y, way.x)}rad">
          <path d="M6 0L-5 4.5L-2.5 0L-5-4.5Z" fill="${colour}" stroke="#fff" paint-order="stroke" stroke-width="2"/></svg>`;
        const icon = L.divIcon({ html, className: "milkshed-arrow", iconSize: [14, 14] });
        marks.addLayer(L.marker(map.unproject(at), { icon, pane: "milkshed-picked", interactive: false, keyboard: false }));
      }
      due -= length;
    });
  }

  function drawPicked(map, marks, drawn) {
    const { stops, style: { color } } = drawn.feature.properties, points = course(drawn);
    const line = { pane: "milkshed-picked", interactive: false };
    marks.addLayer(L.polyline(points, { ...line, color: "#fff", weight: 8 }));
    marks.addLayer(L.polyline(points, { ...line, color, weight: 4.5, className: "picked" }));
    drawArrows(map, marks, points, color);
    stops.forEach(([place, name], index) => place && marks.addLayer(
      badge(place.toReversed(), index + 1, "milkshed-stop", color, { pane: "markerPane", zIndexOffset: -index })
        .bindTooltip(() => element("bdi", "", name), { direction: "top", offset: [0, -8] })));
  }

  /** Each round in view has its number where it turns for home, unless another's stands there. */
  function drawNumbers(map, marks, group) {
    const turns = group.spec.features.map(({ properties }) => properties)
      .filter(({ turn }) => map.getBounds().contains(turn.toReversed())), taken = [];
    for (const { round, turn, style } of turns.length <= MOST_NUMBERED ? turns : []) {
      const at = map.project(turn.toReversed());
      const free = [[0, -15], [17, 0], [-17, 0], [0, 15]].map((offset) => at.add(offset))
        .find((spot) => taken.every((other) => other.distanceTo(spot) > 21));
      if (!free) continue;
      taken.push(free);
      marks.addLayer(badge(map.unproject(free), round, "milkshed-round", style.color, { pane: "milkshed-picked" })
        .on("click", ({ latlng }) => choose(map, round, latlng)));
    }
  }

  const find = ({ group, round }) => group.spec.features.find(({ properties }) => properties.round === round);

  function redraw(map) {
    const state = states.get(map), { group, marks } = state, feature = map.hasLayer(group) && find(state);
    marks.clearLayers();
    map.getContainer().classList.toggle("one-round", !!feature);
    if (feature) drawPicked(map, marks, group.drawnOf(feature));
    else if (map.hasLayer(group)) drawNumbers(map, marks, group);
  }

  /** Picks out the round with this number, or none. The map fires `pick`. */
  function pick(map, round, { fit = false } = {}) {
    const state = states.get(map);
    if (!state) return;
    const feature = find(Object.assign(state, { round }));
    const layerSwitch = map.getContainer().querySelector(".leaflet-control-layers-expanded")?.offsetWidth ?? 0;
    const padding = { paddingTopLeft: [45, 45], paddingBottomRight: [45 + layerSwitch, 45] };
    if (feature && fit) map.fitBounds(state.group.drawnOf(feature).getBounds(), { ...padding, maxZoom: 14, animate: false });
    redraw(map);
    Milkshed.relabel(map);
    map.fire("pick", { round: feature ? round : null });
  }

  /** Where nothing else tells of a picked round, a pop-up does. */
  function choose(map, round, at) {
    pick(map, round);
    if (!map.listens("pick")) L.popup({ maxHeight: 320 }).setLatLng(at).setContent(itinerary(map)).openOn(map);
  }

  /** The picked round's figures and stops. */
  function itinerary(map) {
    const state = states.get(map), { properties } = find(state), box = popup(properties);
    const table = box.appendChild(element("table", "stops"));
    table.createTHead().insertRow().append(...["", ...state.group.spec.headings].map((text) => element("th", "", text)));
    const body = table.createTBody();
    properties.stops.forEach(([, ...cells], index) =>
      body.insertRow().append(...[index + 1, ...cells].map((text) => element("td", "", text))));
    return box;
  }

  /** The picked round's stops, as `label` and `latlng`. */
  function pickedStops(map) {
    const state = states.get(map), feature = state && map.hasLayer(state.group) && find(state);
    return (feature?.properties?.stops ?? []).filter(([place]) => place).map(([place, label]) => ({ label, latlng: place.toReversed() }));
  }

  function offerRounds(group) {
    const { map } = group;
    if (!states.has(map)) {
      map.createPane("milkshed-picked").style.zIndex = 495; // over farms, under sites and plants
      states.set(map, { marks: L.layerGroup().addTo(map), round: null });
      map.on("moveend", () => redraw(map));
      if (group.popups) map.on("click", () => states.get(map).round && pick(map, null));
    }
    states.get(map).group = group.on("add remove update", () => redraw(map));
    if (!group.popups) return;
    group.on("click", (event) => {
      L.DomEvent.stop(event);
      choose(map, event.propagatedFrom.feature.properties.round, event.latlng);
    });
  }

  Object.assign(Milkshed, { itinerary, offerRounds, pick, pickedStops });
})();
