// @ts-check
// Draws a tree of Dash html components and widgets as plain React elements. When Dash itself replaces
// children it mounts them anew, which is slow for long lists and takes the focus out of a field.

/** @param {any} node @returns {unknown} */
function draw(node) {
  if (node === null || typeof node !== "object") return node;
  const { children = [], ...props } = node.props;
  const type = node.namespace === "dash_html_components" ? node.type.toLowerCase() : window.hopplan[node.type];
  return React.createElement(
    type,
    props,
    ...[children]
      .flat()
      .filter((child) => child !== null)
      .map(draw),
  );
}

/** @param {{id: string, className?: string, label?: string, role?: string, content?: unknown}} props */
export function Region({ id, className, label, role, content = [] }) {
  return React.createElement("div", { id, className, role, "aria-label": label }, ...[content].flat().map(draw));
}
