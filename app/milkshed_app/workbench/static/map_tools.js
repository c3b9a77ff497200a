// What a click, a drag or a key does on the main map, by tool. The server hears of each finished gesture.
const ACCENT = "#1f5c8b";
const REACH_PIXELS = 14;
const LINE_TOOLS = new Set(["link", "measure"]);
const PLACING_TOOLS = new Set(["add_site", "add_farm", "close_road", ...LINE_TOOLS]);

const lonLat = (at) => [at.wrap().lng, at.lat];
const pointOf = (drawn) => {
  const { farm, site } = drawn?.getLatLng ? drawn.feature.properties : {};
  if (farm !== undefined) return { kind: "farm", id: farm };
  return site === undefined ? null : { kind: "site", id: site };
};

export class MapTools {
  constructor(view) {
    Object.assign(this, { view, map: view.map, tool: "toggle", vertices: [] });
    this.map.createPane("sketch").style.cssText = "z-index: 610; pointer-events: none";
    this.sketch = L.layerGroup().addTo(this.map);
    this.map.on("click", ({ latlng }) => this.act(latlng));
    this.map.on("dblclick", () => this.finishLink());
    this.map.on("mousemove", ({ latlng }) => this.vertices.length && this.drawSketch(latlng));
    const container = this.map.getContainer();
    container.addEventListener("keydown", (event) => {
      if (event.target === container && event.key === "Enter") this.actAtCentre();
    });
  }

  use(tool) {
    this.tool = tool;
    this.vertices = [];
    this.sketch.clearLayers();
    this.map.closePopup().getContainer().dataset.tool = tool;
    this.map.doubleClickZoom[tool === "identify" ? "enable" : "disable"]();
  }

  watch(group) {
    const handled = (handler) => (event) => {
      L.DomEvent.stop(event);
      handler(event.propagatedFrom.getLatLng?.() ?? event.latlng, event.propagatedFrom);
    };
    group.on("click", handled((at, drawn) => this.act(at, drawn)));
    group.on("contextmenu", handled((at, drawn) => this.identify(at, drawn)));
    group.on("keydown", (event) => {
      if (["Enter", " "].includes(event.originalEvent.key)) handled((at, drawn) => this.act(at, drawn))(event);
    });
    group.on("mousedown", ({ propagatedFrom }) => this.tool === "move" && this.drag(propagatedFrom));
  }

  act(at, drawn) {
    const point = pointOf(drawn);
    if (LINE_TOOLS.has(this.tool)) this.addVertex(at);
    else if (PLACING_TOOLS.has(this.tool)) this.place(at);
    else if (point?.kind === "site" && ["toggle", "pin"].includes(this.tool)) this.command(this.tool, point);
    else if (this.tool !== "move") this.identify(at, drawn);
  }

  /** The keyboard's click: on the nearest farm or site under the cross, or else on the ground there. */
  actAtCentre() {
    const centre = this.map.getCenter();
    if (this.tool === "move") return this.place(centre);
    const pixels = (drawn) => this.map.project(drawn.getLatLng()).distanceTo(this.map.project(centre));
    // Of two in one place, the site comes first, as it lies on top.
    const [nearest] = this.view.features(["plants", "sites", "farms"])
      .filter((drawn) => pointOf(drawn) && pixels(drawn) < REACH_PIXELS)
      .sort((a, b) => pixels(a) - pixels(b));
    this.act(centre, nearest);
  }

  /** `reach` is how far a click may miss, in metres at this zoom. */
  place(at) {
    const reach = at.distanceTo(this.map.unproject(this.map.project(at).add([REACH_PIXELS, 0])));
    this.view.$emit("place", { tool: this.tool, at: lonLat(at), reach });
  }

  command(action, point) {
    this.map.closePopup();
    this.view.$emit("command", { action, ...point });
  }

  identify(at, drawn) {
    const properties = drawn?.feature.properties ?? {};
    const point = pointOf(drawn);
    const haul = !point && properties.farm !== undefined && { kind: "haul", id: this.view.idOf("haul", drawn) };
    const round = !point && properties.round !== undefined && { kind: "round", id: this.view.idOf("round", drawn) };
    this.view.$emit("pick", point || round || haul || { kind: null, id: null });
    if (!properties.title) return;
    if (round) Milkshed.pick(this.map, properties.round);
    const content = round ? Milkshed.itinerary(this.map) : Milkshed.popup(properties);
    if (point) content.append(this.buttons(point, drawn));
    const remedies = (this.view.remedies[properties.doubt] ?? [])
      .map((label, remedy) => [label, () => this.view.$emit("mend", { index: properties.doubt, remedy })]);
    if (remedies.length) content.append(this.buttonRow(remedies));
    L.popup({ minWidth: 220, maxWidth: 400, maxHeight: 360, offset: [0, 0] }).setLatLng(at).setContent(content).openOn(this.map);
    drawn.closeTooltip();
  }

  buttons(point, drawn) {
    const pin = this.view.pins.get(point.id);
    const offered = point.kind === "farm" ? [] : [
      ["toggle", this.view.layers.get("plants")?.hasLayer(drawn) ? "Close plant" : "Open plant"],
      ...(pin ? [["candidate", "Unpin"]] : [["open", "Pin open"], ["closed", "Pin closed"]]),
    ];
    return this.buttonRow([...offered, ["remove", "Remove"]].map(([action, text]) => [text, () => this.command(action, point)]));
  }

  buttonRow(buttons) {
    const row = L.DomUtil.create("div", "popup-actions");
    for (const [text, action] of buttons) {
      const button = L.DomUtil.create("button", "", row);
      button.textContent = text;
      L.DomEvent.on(button, "click", (event) => (L.DomEvent.stop(event), this.map.closePopup(), action()));
    }
    return row;
  }

  drag(drawn) {
    const point = pointOf(drawn);
    if (!point) return;
    const from = drawn.getLatLng();
    const follow = (event) => drawn.setLatLng(this.map.mouseEventToLatLng(event)).closeTooltip();
    this.map.dragging.disable();
    addEventListener("mousemove", follow);
    addEventListener("mouseup", () => {
      removeEventListener("mousemove", follow);
      this.map.dragging.enable();
      const to = drawn.getLatLng();
      const moved = this.map.project(from).distanceTo(this.map.project(to)) > 5;
      drawn.setLatLng(from); // the next scene moves it, if the edit stands
      this.view.$emit(moved ? "move" : "pick", moved ? { ...point, at: lonLat(to) } : point);
    }, { once: true });
  }

  addVertex(at) {
    const last = this.vertices.at(-1);
    if (last && this.map.project(last).distanceTo(this.map.project(at)) < 4) return this.finishLink();
    this.vertices.push(at);
    this.drawSketch(at);
    if (this.tool === "measure" && this.vertices.length === 2) this.finishLine();
  }

  finishLink() {
    if (this.tool === "link" && this.vertices.length > 1) this.finishLine();
  }

  finishLine() {
    this.view.$emit("line", { tool: this.tool, points: this.vertices.map(lonLat) });
    this.vertices = [];
    if (this.tool === "link") this.sketch.clearLayers();
  }

  drawSketch(pointer) {
    this.drawLine([...this.vertices, pointer], this.vertices, { weight: 2.5, dashArray: "6 6" });
  }

  drawLine(line, stops, style) {
    const common = { pane: "sketch", interactive: false, color: ACCENT };
    this.sketch.clearLayers().addLayer(L.polyline(line, { ...common, ...style }));
    for (const stop of stops) {
      this.sketch.addLayer(L.circleMarker(stop, { ...common, radius: 5, fillColor: "#fff", fillOpacity: 1 }));
    }
  }
}
