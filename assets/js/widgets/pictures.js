// @ts-check
// The small pictures that explain H and λ.
const { createElement: element } = React;

const [LEFT, RIGHT, MIDDLE] = [22, 218, 42];
const MOST_HOPS = 6;
const MOST_PATHS = 4;
const STAR = "m0-9 2.6 5.9 6.4.6-4.8 4.3L5.6 8 0 4.7-5.6 8l1.4-6.2L-9-2.5l6.4-.6z";

/** @type {(x: number, y: number, text: string | number) => any} */
const label = (x, y, text) => element("text", { x, y }, text);
/** @type {(x: number, y: number) => any} */
const relay = (x, y) => element("path", { className: "relay", d: `M${x} ${y - 5}l5 5-5 5-5-5z` });

/** @param {any[]} parts what lies between the root and the facility */
function picture(parts) {
  return element(
    "svg",
    { className: "explainer", viewBox: "0 0 240 84", "aria-hidden": true },
    ...parts,
    element("path", { d: STAR, transform: `translate(${LEFT} ${MIDDLE})` }),
    element("rect", { x: RIGHT - 7, y: MIDDLE - 7, width: 14, height: 14 }),
    label(LEFT - 4, MIDDLE + 28, "root"),
    label(RIGHT + 2, MIDDLE + 28, "facility"),
  );
}

/** @param {{count?: number}} props the hop limit, if there is one */
export function HopsPicture({ count }) {
  const hops = Math.min(count ?? MOST_HOPS, MOST_HOPS);
  const step = (RIGHT - LEFT) / hops;
  const numbers = Array.from({ length: hops }, (_, hop) => String(hop + 1));
  if (count !== hops) numbers.splice(-2, 2, "…", String(count ?? "∞"));
  return picture([
    element("path", { className: "line", d: `M${LEFT} ${MIDDLE}H${RIGHT}` }),
    ...numbers.map((number, hop) => label(LEFT + (hop + 0.5) * step, MIDDLE - 10, number)),
    ...numbers.slice(1).map((_, hop) => relay(LEFT + (hop + 1) * step, MIDDLE)),
  ]);
}

/** @param {{count: number}} props the number of paths, of which the first is shown cut */
export function PathsPicture({ count }) {
  const paths = Math.min(count, MOST_PATHS);
  const heights = Array.from({ length: paths }, (_, path) => (paths === 1 ? MIDDLE : 12 + (60 * path) / (paths - 1)));
  const centre = (LEFT + RIGHT) / 2;
  const [cutX, cutY] = [(centre + RIGHT) / 2, (heights[0] + MIDDLE) / 2];
  return picture([
    ...heights.map((y, path) =>
      element("path", { className: path ? "line" : "line cut", d: `M${LEFT} ${MIDDLE}L${centre} ${y}L${RIGHT} ${MIDDLE}` }),
    ),
    ...heights.map((y) => relay(centre, y)),
    element("path", { className: "cross", d: `M${cutX - 5} ${cutY - 5}l10 10m0-10-10 10` }),
  ]);
}
