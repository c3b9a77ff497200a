// The geometry of a scene's features: decoding it, and thinning a long outline to what a view can show.
(() => {
  "use strict";
  const MANY_POINTS = 1500;
  const STEP_PIXELS = 0.9;
  const shapes = new WeakMap();

  /** One encoded polyline, as latitude and longitude by turns. */
  function decode(text, decimals) {
    const values = [], at = [0, 0], unit = 10 ** decimals;
    for (let i = 0; i < text.length;) {
      let value = 0, shift = 0, letter;
      do {
        letter = text.charCodeAt(i++) - 63;
        value |= (letter & 31) << shift;
        shift += 5;
      } while (letter > 31);
      values.push((at[values.length % 2] += value & 1 ? ~(value >> 1) : value >> 1) / unit);
    }
    return values;
  }

  function strokes({ type, path, decimals, coordinates }) {
    if (path) return path.split(" ").map((text) => decode(text, decimals));
    const lines = type === "LineString" ? [coordinates] : type === "MultiPolygon" ? coordinates.flat() : coordinates;
    return lines.map((line) => line.flatMap(([lon, lat]) => [lat, lon]));
  }

  function extent(values, box = [90, 360, -90, -360]) {
    for (let i = 0; i < values.length; i++) {
      box[i % 2] = Math.min(box[i % 2], values[i]);
      box[2 + (i % 2)] = Math.max(box[2 + (i % 2)], values[i]);
    }
    return box;
  }

  /** A feature's `box` of south, west, north and east and, unless it is a point, its lines or rings. */
  function shapeOf({ geometry }) {
    if (geometry.type === "Point") {
      const [lon, lat] = geometry.coordinates;
      return { box: [lat, lon, lat, lon] };
    }
    if (!shapes.has(geometry)) {
      const lines = strokes(geometry).map((values) => ({ values, box: extent(values) }));
      const long = lines.reduce((sum, { values }) => sum + values.length / 2, 0) > MANY_POINTS;
      shapes.set(geometry, { lines, long, box: extent(lines.flatMap(({ box }) => box)) });
    }
    return shapes.get(geometry);
  }

  const meet = (a, b) => a[0] <= b[2] && a[2] >= b[0] && a[1] <= b[3] && a[3] >= b[1];
  const boxOf = (bounds) => [bounds.getSouth(), bounds.getWest(), bounds.getNorth(), bounds.getEast()];
  const boundsOf = ([south, west, north, east]) => L.latLngBounds([south, west], [north, east]);

  function whole({ values }) {
    return Array.from({ length: values.length / 2 }, (_, i) => L.latLng(values[2 * i], values[2 * i + 1]));
  }

  /** The points that matter in a view: about one a pixel, and outside it only where the line changes side. */
  function thinned({ lines }, view, zoom, { closed }) {
    const step = (STEP_PIXELS * 360) / (256 * 2 ** zoom);
    const side = (lat, lon) => (lat < view[0]) + 2 * (lat > view[2]) + 4 * (lon < view[1]) + 8 * (lon > view[3]);
    return lines.flatMap(({ values, box }) => {
      const stretch = 1 / Math.cos((box[0] * Math.PI) / 180);
      const speck = (box[2] - box[0]) * stretch + box[3] - box[1] < 2 * step;
      if (!meet(box, view) || (closed && speck)) return [];
      const kept = [];
      let last = -2, lastSide;
      const keep = (i) => i > last && kept.push(L.latLng(values[i], values[(last = i) + 1]));
      for (let i = 0; i < values.length; i += 2) {
        const now = side(values[i], values[i + 1]);
        if (now !== lastSide) keep(i - 2), keep(i);
        else if (!now && Math.abs(values[i] - values[last]) * stretch + Math.abs(values[i + 1] - values[last + 1]) > step) keep(i);
        lastSide = now;
      }
      keep(values.length - 2);
      return [kept];
    });
  }

  Milkshed.shapes = { boundsOf, boxOf, extent, meet, shapeOf, thinned, whole };
})();
