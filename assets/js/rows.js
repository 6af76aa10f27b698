// @ts-check
/** @typedef {{is_whole: boolean, put: [string, any][], drop: string[]}} Patch */

/**
 * Applies Python's patch to a Map of rows. Returns the keys that were added, changed and dropped.
 * @param {Map<string, any>} rows
 * @param {Patch | undefined} patch
 */
export function patchRows(rows, patch) {
  /** @type {{added: string[], changed: string[], dropped: string[]}} */
  const change = { added: [], changed: [], dropped: [] };
  if (!patch) return change;
  const kept = patch.is_whole ? new Set(patch.put.map(([key]) => key)) : null;
  change.dropped = kept ? [...rows.keys()].filter((key) => !kept.has(key)) : patch.drop;
  for (const key of change.dropped) rows.delete(key);
  for (const [key, row] of patch.put) {
    change[rows.has(key) ? "changed" : "added"].push(key);
    rows.set(key, row);
  }
  return change;
}
