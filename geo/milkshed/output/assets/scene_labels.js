// Names on the map. Plants' names come first, and stand on their own ground or the sea where they can.
(() => {
  "use strict";
  const { element, sceneLayers } = Milkshed;
  const PIXELS_PER_LABEL = 22000;
  const DIRECTIONS = [[1, 0], [-1, 0], [0, 1], [0, -1], [1, -1], [1, 1], [-1, -1], [-1, 1]];
  const LEADERS = [0, 12, 26, 44, 68, 100];
  const ON_OTHERS_GROUND = 160; // as bad as a leader this many pixels long
  const BESIDE_ANOTHER = 30; // for a name that is nearer to another plant than to its own
  const CLOSE_ZOOM = 7; // from here on, sites are named among a crowd of farms
  const COARSE = 4; // pixels in a cell of the picture of whose ground is where
  const pending = new WeakMap();

  function relabel(map) {
    if (!pending.has(map)) {
      map.createPane("milkshed-labels").classList.add("milkshed-labels");
      map.on("zoomstart", () => map.getPane("milkshed-labels").replaceChildren());
      map.on("moveend", () => relabel(map));
    }
    // Once for many changes, but not by frames or timers, which a screenshot or a printer may not wait for.
    if (!pending.get(map)) queueMicrotask(() => (pending.set(map, false), placeLabels(map)));
    pending.set(map, true);
  }

  /** A function that gives the site whose catchment is drawn at a point, if any. */
  function groundOwner(groups, view) {
    const zones = groups.find(({ spec }) => spec.key === "catchments")?.shown().filter(({ feature }) => feature.properties.site);
    const size = view.getSize().divideBy(COARSE).ceil();
    if (!zones?.length || !size.x || !size.y) return () => undefined;
    const canvas = Object.assign(document.createElement("canvas"), { width: size.x, height: size.y });
    const paint = canvas.getContext("2d", { willReadFrequently: true });
    paint.scale(1 / COARSE, 1 / COARSE);
    paint.translate(-view.min.x, -view.min.y);
    zones.forEach((zone, index) => {
      paint.fillStyle = `rgb(${index % 256}, ${index >> 8}, 0)`;
      paint.fill(new Path2D(zone.getElement().getAttribute("d")), "evenodd");
    });
    const { data } = paint.getImageData(0, 0, size.x, size.y);
    return (x, y) => {
      const at = 4 * (Math.floor((y - view.min.y) / COARSE) * size.x + Math.floor((x - view.min.x) / COARSE));
      return data[at + 3] === 255 ? zones[data[at] + 256 * data[at + 1]]?.feature.properties.site : undefined;
    };
  }

  const around = ({ at, style }, more = 0) => {
    const reach = L.point(1, 1).multiplyBy((style.radius ?? 2) + more);
    return L.bounds(at.subtract(reach), at.add(reach));
  };

  /** The places for a label of this size, each with the point where a leader would meet it. */
  function spots({ at, style }, size, leaders, directions) {
    return leaders.flatMap((leader) => directions.map(([across, down], rank) => {
      const reach = (style.radius ?? 4) + 4 + leader / Math.hypot(across, down);
      const end = at.add([across * reach, down * reach]);
      const corner = end.add([(size.x * (across - 1)) / 2, (size.y * (down - 1)) / 2]);
      return { box: L.bounds(corner, corner.add(size)), end, leader, cost: leader + rank };
    }));
  }

  const along = ({ at }, { end, leader }) => Array.from({ length: Math.floor(leader / 5) }, (_, step) =>
    end.add(at.subtract(end).multiplyBy((5 * step) / end.distanceTo(at))));

  const gap = ({ at }, { min, max }) => Math.hypot(Math.max(min.x - at.x, 0, at.x - max.x), Math.max(min.y - at.y, 0, at.y - max.y));

  function bestSpot(item, size, { view, taken, major, minor, owner, leaders }, { overlapping = false } = {}) {
    let best = null;
    for (const spot of spots(item, size, LEADERS, DIRECTIONS)) {
      const { box } = spot;
      if (spot.cost >= best?.cost || !view.contains(box)) continue;
      const overlaps = taken.filter((other) => other.overlaps(box)).length;
      if (overlaps && !overlapping) continue;
      spot.cost += 1000 * overlaps + Math.min(12, 3 * minor.filter((other) => other.overlaps(box)).length);
      spot.cost += 100 * along(item, spot).filter((point) => taken.some((other) => other.contains(point))).length;
      spot.cost += 100 * leaders.filter((point) => box.contains(point)).length;
      spot.cost += 100 * along(item, spot).filter((point) => leaders.some((other) => other.distanceTo(point) < 4)).length;
      if (major.some((other) => gap(other, box) < Math.min(gap(item, box) - 4, 20))) spot.cost += BESIDE_ANOTHER;
      for (let cell = 0; cell < 15; cell++) {
        const site = owner(box.min.x + (size.x * ((cell % 5) + 0.5)) / 5, box.min.y + (size.y * (Math.floor(cell / 5) + 0.5)) / 3);
        if (site !== undefined) spot.cost += (site === item.site || item.key !== "plants" ? 14 : ON_OTHERS_GROUND) / 15;
      }
      if (!(spot.cost >= best?.cost)) best = spot;
    }
    return best;
  }

  function drawLeader(pane, item, { end }) {
    const start = item.at.add(end.subtract(item.at).multiplyBy((item.style.radius + 1) / end.distanceTo(item.at)));
    const line = pane.insertBefore(element("div", "milkshed-leader"), pane.firstChild), span = end.subtract(start);
    line.style.width = `${start.distanceTo(end) + 1}px`;
    line.style.transform = `translate(${start.x}px, ${start.y}px) rotate(${Math.atan2(span.y, span.x)}rad)`;
  }

  /** Names every plant, and as many sites and farms as there is room for. */
  function placeLabels(map) {
    const pane = map.getPane("milkshed-labels");
    if (!pane) return;
    pane.replaceChildren();
    const view = L.bounds(map.containerPointToLayerPoint([2, 2]), map.containerPointToLayerPoint(map.getSize().subtract([2, 2])));
    const room = (map.getSize().x * map.getSize().y) / PIXELS_PER_LABEL, groups = sceneLayers(map);
    const stops = Milkshed.pickedStops(map)
      .map(({ label, latlng }) => ({ label, key: "stops", style: { radius: 9 }, at: map.latLngToLayerPoint(latlng) }));
    const items = groups.flatMap((group) => group.shown()
      .filter(({ feature }) => feature.properties.label || (group.spec.key === "farms" && !stops.length && feature.properties.title))
      .map((drawn) => ({
        ...drawn.feature.properties,
        key: group.spec.key,
        at: map.latLngToLayerPoint(drawn.getLatLng?.() ?? drawn.getBounds().getCenter()),
      }))).toSpliced(0, 0, ...stops).filter(({ at }) => view.contains(at));
    const isMajor = ({ key, sublabel }) => key === "plants" || sublabel;
    const major = items.filter(isMajor).sort((a, b) => (b.key === "plants") - (a.key === "plants") || b.style.radius - a.style.radius);
    const rest = items.filter((item) => !isMajor(item)), count = (key) => rest.filter((item) => item.key === key).length;
    const roomy = rest.length <= 6 * room || map.getZoom() >= CLOSE_ZOOM;
    const named = new Set(["edits", "stops", ...["sites", "farms"].filter((key) => roomy && count(key) <= room)]);
    const boxesOf = (selector) => [...map.getContainer().querySelectorAll(selector)].map((thing) => {
      const { left, top, right, bottom } = thing.getBoundingClientRect();
      return L.bounds([[left, top], [right, bottom]].map(([clientX, clientY]) => map.mouseEventToLayerPoint({ clientX, clientY })));
    });

    const plants = major.filter(({ key }) => key === "plants").length;
    pane.classList.toggle("tight", plants > 0.8 * room);
    const labels = [...major, ...rest.filter(({ key }) => named.has(key))].map((item) => {
      const label = pane.appendChild(element("div", `milkshed-label ${item.key}`));
      label.append(element("b", "", item.label ?? item.title));
      if (item.sublabel && (item.key === "plants" ? plants : major.length) <= 0.8 * room) label.append(element("span", "", item.sublabel));
      if (item.key === "plants") label.style.borderColor = item.style.fillColor;
      return { item, label };
    });
    // All are measured before any is moved, so that the page is laid out only once.
    const sizeOf = (label) => L.point(label.offsetWidth, label.offsetHeight), sizes = labels.map(({ label }) => sizeOf(label));
    const minor = rest.length <= 6 * room ? rest.map((item) => around(item)) : [];
    minor.push(...boxesOf(".milkshed-round"));
    const taken = [...boxesOf(".leaflet-control, .milkshed-stop, .leaflet-milkshed-doubts-pane > *"), ...major.map((item) => around(item, 2))];
    const setting = { view, taken, major, minor, owner: groundOwner(groups, view), leaders: [] };
    labels.forEach(({ item, label }, index) => {
      let spot;
      if (isMajor(item)) {
        spot = bestSpot(item, sizes[index], setting);
        if (!spot) label.querySelector("span")?.remove();
        spot ??= bestSpot(item, sizeOf(label), setting, { overlapping: item.key === "plants" && major.length <= 4 * room });
      } else {
        spot = spots(item, sizes[index], [0], DIRECTIONS.slice(0, 4)).find(({ box }) =>
          view.contains(box) && ![...taken, ...minor].some((other) => other.overlaps(box)) && !setting.leaders.some((at) => box.contains(at)));
      }
      if (!spot) return label.remove();
      taken.push(L.bounds(spot.box.min.subtract([1, 1]), spot.box.max.add([1, 1])));
      setting.leaders.push(...along(item, spot));
      L.DomUtil.setPosition(label, spot.box.min.round());
      if (spot.leader) drawLeader(pane, item, spot);
    });
  }

  Object.assign(Milkshed, { placeLabels, relabel });
})();
