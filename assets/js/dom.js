// @ts-check
// Finding the elements that Python's layout always has.

/** @param {string} selector */
export function find(selector) {
  const found = document.querySelector(selector);
  if (!(found instanceof HTMLElement)) throw new Error(`the page has no ${selector}`);
  return found;
}

/** @param {Event} event */
export function targetOf(event) {
  return event.target instanceof Element ? event.target : document.body;
}
