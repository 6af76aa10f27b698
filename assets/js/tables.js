// @ts-check
// The grids of nodes and links: their rows arrive as patches, and their selection is the canvas's.
import { on, send } from "./exchange.js";
import { patchRows } from "./rows.js";
import { onView, select, view } from "./view.js";

/**
 * @typedef {{key: string}} Row
 * @typedef {{rows: Map<string, Row>, api?: any, selectedKeys: () => string[], choose: (rows: Row[]) => void,
 *   command: (row: Row) => import("./exchange.js").Command}} Table
 */

/** @param {string[]} link */
const reversed = ([source, target, ...id]) => [target, source, ...id];

/** @type {Record<string, Table>} */
const TABLES = {
  "node-table": {
    rows: new Map(),
    selectedKeys: () => view.selection,
    choose: (rows) => select(rows.map((row) => row.key)),
    command: (row) => ({ do: "edit_node", ids: [row.key] }),
  },
  "link-table": {
    rows: new Map(),
    selectedKeys: () => (view.link ? [view.link, reversed(view.link)].map((name) => JSON.stringify(name)) : []),
    choose: ([row]) => select([], row ? JSON.parse(row.key) : null),
    command: (row) => ({ do: "edit_link", ends: JSON.parse(row.key) }),
  },
};

/** @param {Table} table */
function showSelection({ api, selectedKeys }) {
  if (!api || api.isDestroyed()) return;
  const nodes = selectedKeys()
    .map((key) => api.getRowNode(`row:${key}`))
    .filter(Boolean);
  const current = new Set(api.getSelectedNodes());
  if (nodes.length === current.size && nodes.every((node) => current.has(node))) return;
  api.deselectAll();
  api.setNodesSelected({ nodes, newValue: true });
  if (nodes.length) api.ensureNodeVisible(nodes[0]);
}

/** @param {string} id @param {Table} table */
async function connect(id, table) {
  const api = await readyGrid(id);
  if (!api) return;
  if (api !== table.api) {
    table.api = api;
    api.addEventListener("selectionChanged", (/** @type {any} */ { source }) => {
      if (!/^(api|rowDataChanged|gridInit)/.test(source)) table.choose(api.getSelectedRows());
    });
    api.addEventListener("cellEditRequest", (/** @type {any} */ { data, colDef, newValue }) => {
      send({ ...table.command(data), field: colDef.field, value: newValue ?? "" });
    });
  }
  api.setGridOption("rowData", [...table.rows.values()]);
  showSelection(table);
}

/**
 * The grid's code loads when its tab first opens.
 * @param {string} id
 */
async function readyGrid(id) {
  while (view.tab === "tables") {
    const api = await dash_ag_grid.getApiAsync(id).catch(() => null);
    if (api && !api.isDestroyed()) return api;
    await new Promise((resolve) => setTimeout(resolve, 30));
  }
  return null;
}

export function startTables() {
  for (const [id, table] of Object.entries(TABLES)) {
    onView((changes) => "selection" in changes && showSelection(table));
    on("reply", (reply) => {
      if (!reply.rows[id]) return;
      patchRows(table.rows, reply.rows[id]);
      connect(id, table);
    });
  }
}
