// Symbols, pop-ups and legends. Users' text reaches the page only as textContent.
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

  const fillOf = (style) => (style.hatched ? (ensureHatch(), `url(#${HATCH})`) : style.fillColor);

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
    hexagon: ({ radius: r }) => `<path d="M${-r} 0l${r / 2} ${-0.87 * r}h${r}L${r} 0l${-r / 2} ${0.87 * r}h${-r}Z"/>`,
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

  function popup({ title, rows = [], url }) {
    const box = element("div", "milkshed-popup");
    const table = element("table");
    for (const [label, value] of rows) {
      const row = table.insertRow();
      if (label) row.append(element("th", "", label));
      const cell = row.appendChild(element("td", label ? "" : "remark", value));
      cell.colSpan = label ? 1 : 2;
    }
    box.append(element("strong", "", title), table);
    if (url?.startsWith("https://")) {
      box.append(Object.assign(element("a", "", "See it on OpenStreetMap"), { href: url, target: "_blank", rel: "noreferrer" }));
    }
    return box;
  }

  /** The legend of these layers, as a list; an entry that several share stands once. */
  function legend(specs) {
    const list = element("ul", "milkshed-legend");
    for (const [text, style] of new Map(specs.flatMap((spec) => spec.legend.map((e) => [e.text, e.style])))) {
      const swatch = element("span", "swatch");
      swatch.innerHTML = symbol(style);
      list.appendChild(element("li")).append(swatch, element("span", "", text));
    }
    return list;
  }

  window.Milkshed = { element, fillOf, legend, popup, symbol };
})();
