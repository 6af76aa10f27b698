// @ts-check
// Line icons on a 16 x 16 grid.
/** @type {Record<string, string>} */
const PATHS = {
  select: "M3.5 2.5 13 7l-4.2 1.6L7 13z",
  box: "M2.5 5V2.5H5M7 2.5h2M11 2.5h2.5V5M13.5 7v2M13.5 11v2.5H11M9 13.5H7M5 13.5H2.5V11M2.5 9V7",
  root: "m8 1.5 1.9 4.3 4.6.4-3.5 3.1 1 4.6-4-2.4-4 2.4 1-4.6-3.5-3.1 4.6-.4z",
  core: "M8 2.5 13.5 8 8 13.5 2.5 8z",
  facility: "M3 3h10v10H3z",
  client: "M8 5a3 3 0 1 0 0 6 3 3 0 0 0 0-6z",
  scatter:
    "M3.5 3a1 1 0 1 0 .01 0zM11 2a1 1 0 1 0 .01 0zM7.5 7a1 1 0 1 0 .01 0zM13 9a1 1 0 1 0 .01 0zM3 10.5a1 1 0 1 0 .01 0zM8.5 12.5a1 1 0 1 0 .01 0z",
  link: "m5 11 6-6M3.7 10.5a1.8 1.8 0 1 0 .01 0zM12.3 1.9a1.8 1.8 0 1 0 .01 0z",
  undo: "M5.5 3 2.5 6l3 3M2.5 6h7a3.75 3.75 0 0 1 0 7.5H6",
  redo: "m10.5 3 3 3-3 3M13.5 6h-7a3.75 3.75 0 0 0 0 7.5H10",
  play: "M4.5 3v10L13 8z",
  settings: "M2 4.5h6m3.5 0H14M2 11.5h2.5m3.5 0h6M9.75 2.75a1.75 1.75 0 1 0 .01 0zM6.25 9.75a1.75 1.75 0 1 0 .01 0z",
  search: "M7 2.5a4.5 4.5 0 1 0 .01 0zM10.3 10.3l3.7 3.7",
  up: "m4.5 9.5 3.5-3.5 3.5 3.5",
  warning: "M8 2.5 14 13H2zM8 6.5v3M8 11.2v.1",
  fit: "M2.5 6V2.5H6M10 2.5h3.5V6M13.5 10v3.5H10M6 13.5H2.5V10",
  layers: "M8 2 14 5.5 8 9 2 5.5zM2 8.25l6 3.5 6-3.5M2 11l6 3.5 6-3.5",
  plus: "M8 3.5v9M3.5 8h9",
  minus: "M3.5 8h9",
  close: "m4 4 8 8M12 4l-8 8",
  down: "m4.5 6.5 3.5 3.5 3.5-3.5",
  check: "m3 8.5 3.2 3.2L13 4.5",
  trash: "M2.5 4.5h11M6 4.5v-2h4v2M4 4.5l.6 9h6.8l.6-9",
  copy: "M5.5 5.5h8v8h-8zM10.5 3V2.5h-8v8H3",
};

/** @param {{name: string}} props */
export function Icon({ name }) {
  const path = React.createElement("path", { d: PATHS[name] });
  return React.createElement("svg", { className: "icon", viewBox: "0 0 16 16", "aria-hidden": true }, path);
}
