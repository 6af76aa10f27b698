// @ts-check
// A sample of one of the scene's node or line styles, for the lists beside the canvas.
const { createElement: element } = React;

/** @param {import("../canvas/scene.js").LineStyle} style */
function line({ colour, width, dash, opacity, tag }) {
  const stroke = { stroke: colour, strokeWidth: width, strokeDasharray: dash.map((length) => length * 0.7).join(" ") };
  const lettering = { fill: "var(--surface)", fontSize: 10, fontWeight: 700, textAnchor: "middle", y: 3.5 };
  const number = tag ? [element("circle", { r: 7, fill: colour }), element("text", lettering, tag)] : [];
  return [element("path", { d: "M-11 0H11", opacity, ...stroke }), ...number];
}

/** @param {import("../canvas/scene.js").NodeStyle} style */
function marker({ polygon, size, fill, border, border_width, halo, opacity }) {
  const radius = Math.min(7.5, 1.5 + size / 4);
  const paint = { fill, opacity, stroke: border, strokeWidth: border_width * 0.75 };
  const shape = polygon
    ? element("polygon", { points: polygon.map((value) => value * radius).join(" "), ...paint })
    : element("circle", { r: radius, ...paint });
  return [halo && element("circle", { r: 8, fill: halo, opacity: 0.25 }), shape];
}

/** @param {{look: import("../canvas/scene.js").LineStyle | import("../canvas/scene.js").NodeStyle}} props */
export function Swatch({ look }) {
  const isLine = "dash" in look;
  const width = isLine ? 22 : 16;
  const frame = {
    className: "swatch",
    width,
    height: 16,
    viewBox: `${-width / 2} -8 ${width} 16`,
    "aria-hidden": true,
  };
  return element("svg", frame, ...(isLine ? line(look) : marker(look)));
}
