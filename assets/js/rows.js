/** Applies Python's patch to a Map of rows. Returns the keys that were added, changed and dropped. */
export function patchRows(rows, patch) {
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
