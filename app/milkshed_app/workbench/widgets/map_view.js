// A Leaflet map of scene layers. They are drawn by the script that draws saved maps (window.Milkshed).
import { leaflet } from "nicegui-leaflet";
import { MapTools } from "/static/map_tools.js";

window.L = leaflet;
const styled = new Promise((onload) => {
  const href = import.meta.resolve("nicegui-leaflet/leaflet/leaflet.css");
  document.head.prepend(Object.assign(document.createElement("link"), { rel: "stylesheet", href, onload }));
});
const LAYERS_OF = { farm: ["farms"], site: ["plants", "sites"], haul: ["hauls"], round: ["rounds"] };
const HIGHLIGHT = { pane: "selection", interactive: false, color: "#ffc400", opacity: 0.95 };
const MOST_MARKED = 500; // more would hide the map
const METRES_PER_PIXEL = 0.0254 / 96;
const views = new Set();

const setStatus = (name, text) => document.querySelector(`[data-status=${name}]`)?.replaceChildren(text);
const degrees = (value, sides) => `${Math.abs(value).toFixed(5)}° ${sides[+(value < 0)]}`;

export default {
  template: `<div class="map-view" :aria-busy="outdated || drawings < sent" :data-drawings="drawings">
    <div ref="map" class="milkshed-map" role="application" :aria-label="label"></div></div>`,
  props: { label: String, main: Boolean, group: String, using: String, outdated: Boolean, sent: Number },
  data: () => ({ drawings: 0 }),
  watch: {
    using(tool) {
      this.tools.use(tool);
    },
  },
  mounted() {
    Object.assign(this, { layers: new Map(), pins: new Map(), selection: ["farm", []] });
    this.map = L.map(this.$refs.map, { zoomSnap: 0.1, zoomDelta: 0.6, wheelPxPerZoomLevel: 90, maxZoom: 19, zoomControl: false });
    this.map.setView([30, 0], 2).attributionControl.setPrefix(false);
    L.control.zoom({ position: "bottomright" }).addTo(this.map);
    L.control.scale({ imperial: false }).addTo(this.map);
    this.map.createPane("selection").style.zIndex = 455;
    this.marks = L.layerGroup().addTo(this.map);
    for (const type of ["pointerdown", "wheel", "keydown"]) {
      this.$refs.map.addEventListener(type, () => this.peers().forEach((view) => (view.moved = true)), { passive: true });
    }
    // A hidden map keeps its last size, so that its view is the same when it is shown again.
    const resized = () => this.$el?.offsetHeight && views.has(this) && this.resize();
    this.observer = new ResizeObserver(resized);
    this.observer.observe(this.$el);
    styled.then(resized);
    views.add(this);
    this.relink();
    if (this.main) this.addTools();
  },
  beforeUnmount() {
    this.observer.disconnect();
    this.unlink?.();
    views.delete(this);
    this.relink();
    this.map.stop().off().remove();
  },
  methods: {
    peers() {
      return [...views].filter((view) => view === this || (this.group && view.group === this.group));
    },
    relink() {
      const peers = this.peers();
      peers.forEach((view) => view.unlink?.());
      const unlink = Milkshed.link(peers.map((view) => view.map));
      peers.forEach((view) => (view.unlink = unlink));
    },
    resize() {
      // A study that was all in view stays so.
      if (this.bounds && this.map.getBounds().pad(0.01).contains(this.bounds)) this.moved = false;
      this.map.invalidateSize({ animate: false });
      if (!this.moved) this.fit();
    },
    fit() {
      this.moved = false;
      const padding = { paddingTopLeft: [8, 8], paddingBottomRight: [8, this.main ? 36 : 8] }; // room for the hint
      if (this.bounds && this.$el.offsetHeight) this.map.fitBounds(this.bounds, { animate: false, ...padding });
    },
    addTools() {
      this.tools = new MapTools(this);
      this.tools.use(this.using);
      // A click on a round's number picks it without the tools.
      this.map.on("pick", ({ round }) => round && !this.marking && this.$emit("pick", { kind: "round", id: `${round}` }));
      const showPlace = (at) => setStatus("place", `${degrees(at.lat, "NS")}   ${degrees(at.wrap().lng, "EW")}`);
      this.map.on("mousemove", ({ latlng }) => this.map.dragging.moving() || showPlace(latlng));
      this.map.on("moveend", () => {
        const centre = this.map.getCenter();
        const beside = this.map.unproject(this.map.project(centre).add([1, 0]));
        const scale = Number((centre.distanceTo(beside) / METRES_PER_PIXEL).toPrecision(3));
        setStatus("scale", `1 : ${scale.toLocaleString("en")}`);
        showPlace(centre);
      });
    },

    /** `changed` has what `LayerJson.since` gives for each layer that differs, or null if it is gone. */
    draw({ changed, look, bounds, credit, pins, remedies, refit }) {
      const focused = this.features(["sites", "plants"]).find((drawn) => drawn.getElement?.() === document.activeElement);
      for (const [key, news] of Object.entries(changed)) {
        if (news) this.update(key, news[0], news.slice(1));
        else {
          this.layers.get(key).remove();
          this.layers.delete(key);
        }
      }
      const unfitted = !this.bounds || (!this.moved && `${bounds}` !== `${this.bounds}`);
      Object.assign(this, { bounds, remedies, pins: new Map(pins) });
      if (unfitted || refit) this.fit();
      for (const [key, layer] of this.layers) {
        const [visible, opacity] = look[key] ?? [true, 1];
        this.map[visible ? "addLayer" : "removeLayer"](layer).getPane(`milkshed-${key}`).style.opacity = opacity;
      }
      this.$refs.map.classList.toggle("landless", !this.map.hasLayer(this.layers.get("land") ?? L.layerGroup()));
      this.setCredit(credit);
      this.mark();
      this.drawLegends();
      if (focused && !focused.getElement()) this.find("site", [this.idOf("site", focused)])[0]?.getElement()?.focus();
      this.drawings++;
    },
    update(key, head, entries) {
      const spec = JSON.parse(head), old = this.layers.get(key);
      spec.features = entries.map((entry) => (typeof entry === "number" ? old.spec.features[entry] : JSON.parse(entry)));
      if (old) return Milkshed.update(old, spec);
      this.layers.set(key, Milkshed.layer(this.map, spec, { popups: !this.main }));
      this.tools?.watch(this.layers.get(key));
    },
    setCredit(credit) {
      if (credit === this.credit) return;
      this.map.attributionControl.removeAttribution(this.credit).addAttribution((this.credit = credit));
    },
    /** The main map has a legend under each layer's name. A group of maps shares one. */
    drawLegends() {
      for (const [key, { spec }] of this.main ? this.layers : []) {
        document.querySelector(`[data-legend="${key}"]`)?.replaceChildren(Milkshed.legend([spec]));
      }
      const specs = this.peers().flatMap((view) => [...view.layers.values()].filter((layer) => view.map.hasLayer(layer)).map((layer) => layer.spec));
      const box = document.querySelector(`[data-legend-of="${this.group}"]`);
      box?.replaceChildren(Milkshed.legend(specs.sort((a, b) => b.order - a.order)));
    },
    setTiles(tiles) {
      this.tiles?.remove();
      if (!tiles) return;
      const [url, attribution, maxNativeZoom] = tiles;
      this.tiles = L.tileLayer(url, { attribution, maxNativeZoom, maxZoom: 19 }).addTo(this.map);
    },

    features(keys = ["farms", "sites", "plants"]) {
      return keys.flatMap((key) => this.layers.get(key)?.getLayers() ?? []);
    },
    idOf(kind, { feature: { properties } }) {
      if (kind === "round") return `${properties.round}`;
      return kind === "haul" ? `${properties.farm}\n${properties.site}` : properties[kind];
    },
    find(kind, ids) {
      const wanted = new Set(ids), layers = wanted.size ? LAYERS_OF[kind].map((key) => this.layers.get(key)) : [];
      return layers.filter(Boolean).flatMap((layer) => layer.spec.features
        .filter((feature) => wanted.has(this.idOf(kind, { feature }))).map((feature) => layer.drawnOf(feature)));
    },
    /** The marks that belong to editing, and not to the plan: the selection and the pins. */
    mark() {
      this.marks.clearLayers();
      const [kind, ids] = this.selection, oneRound = kind === "round" && ids.length === 1;
      this.marking = true;
      if (this.main && this.layers.has("rounds")) Milkshed.pick(this.map, oneRound ? +ids[0] : null);
      this.marking = false;
      for (const drawn of oneRound || ids.length > MOST_MARKED ? [] : this.find(kind, ids)) {
        const radius = drawn.feature.properties.style.radius * 1.25 + 5;
        this.marks.addLayer(drawn.getLatLng
          ? L.circleMarker(drawn.getLatLng(), { ...HIGHLIGHT, className: "selected", radius, weight: 3, fillOpacity: 0.45 })
          : L.polyline(Milkshed.course(drawn), { ...HIGHLIGHT, className: "selected", weight: 8 }));
      }
      for (const drawn of this.find("site", this.pins.keys())) {
        const corner = drawn.feature.properties.style.radius;
        const className = `pin-badge material-icons ${this.pins.get(this.idOf("site", drawn))}`;
        const icon = L.divIcon({ html: "push_pin", className, iconSize: [16, 16], iconAnchor: [corner + 10, corner + 10] });
        this.marks.addLayer(L.marker(drawn.getLatLng(), { icon, interactive: false, keyboard: false }));
      }
    },
    select(kind, ids) {
      this.selection = [kind, ids];
      this.mark();
      const bounds = this.boundsOf(kind, ids);
      if (bounds.isValid() && !this.map.getBounds().intersects(bounds)) this.map.panTo(bounds.getCenter());
    },
    boundsOf(kind, ids) {
      return L.latLngBounds(this.find(kind, ids).flatMap((drawn) => drawn.getLatLng?.() ?? Milkshed.course(drawn)));
    },
    zoomTo(kind, ids) {
      this.zoomToBounds(this.boundsOf(kind, ids), Math.max(11, this.map.getBoundsZoom(this.bounds) + 2));
    },
    zoomToLayer(key) {
      this.zoomToBounds(this.layers.get(key)?.getBounds(), 15);
    },
    zoomToPlaces(places) {
      this.zoomToBounds(L.latLngBounds(places), 14);
    },
    zoomToBounds(bounds, maxZoom) {
      if (!bounds?.isValid()) return;
      this.moved = true;
      this.map.fitBounds(bounds, { maxZoom, padding: [40, 40], animate: false });
    },
    identify(kind, id) {
      const [drawn] = this.find(kind, [id]);
      if (drawn) this.tools.identify(drawn.getLatLng(), drawn);
    },
    showDoubt(index) {
      const drawn = this.features(["doubts"]).find((each) => each.getLatLng && each.feature.properties.doubt === index);
      if (!drawn) return;
      this.zoomToBounds(L.latLngBounds([drawn.getLatLng()]), 13);
      this.tools.identify(drawn.getLatLng(), drawn);
    },
    showRoute(line, ends) {
      this.tools.drawLine(line, ends, { weight: 5, opacity: 0.85 });
    },
  },
};
