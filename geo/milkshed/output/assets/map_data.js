// The features that a saved page holds. Large layers are compressed, and are unpacked when first shown.
(() => {
  "use strict";
  const data = (Milkshed.data = {});
  const unpacked = {};
  let waiting = 0, hold;

  async function unpack(text) {
    const letters = atob(text), bytes = new Uint8Array(letters.length);
    for (let i = 0; i < bytes.length; i++) bytes[i] = letters.charCodeAt(i);
    return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
  }

  // An open document in a frame holds back the page's load event, so that nothing prints half a map.
  function busy(change) {
    waiting += change;
    document.body.ariaBusy = waiting > 0;
    if (waiting && !hold && document.readyState === "loading") {
      hold = document.body.appendChild(Object.assign(document.createElement("iframe"), { hidden: true }));
      hold.contentDocument?.open();
    } else if (!waiting && hold) {
      hold.contentDocument?.close();
      hold = hold.remove();
    }
  }

  /** Fills a layer with the features of `head`, which is a layer's spec with the names of its `parts`. */
  Milkshed.load = async (layer, head = layer.head) => {
    layer.head = head;
    if (layer.filledFrom === head) return;
    let parts = head.parts.map((name) => data[name]);
    const packed = parts.some((part) => typeof part === "string");
    if (packed) {
      busy(1);
      parts = await Promise.all(head.parts.map((name) => (unpacked[name] ??= unpack(data[name]))));
    }
    if (layer.head === head && layer.filledFrom !== head) {
      layer.filledFrom = head;
      Milkshed.update(layer, { ...head, features: parts.flat() });
    }
    if (packed) busy(-1);
  };

  Milkshed.stored = (map, head) => {
    const layer = Object.assign(Milkshed.layer(map, { ...head, features: [] }), { head });
    return layer.on("add", () => Milkshed.load(layer));
  };
})();
