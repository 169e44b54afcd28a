// Finding elements, with their types checked.

/**
 * @template {Element} T
 * @param {string} selector
 * @param {new () => T} kind
 * @param {ParentNode} [within]
 * @returns {T[]}
 */
export function all(selector, kind, within = document) {
  return [...within.querySelectorAll(selector)].flatMap((each) => each instanceof kind ? each : []);
}

/**
 * @template {Element} T
 * @param {string} selector
 * @param {new () => T} kind
 * @param {ParentNode} [within]
 * @returns {T | undefined}
 */
export function first(selector, kind, within = document) {
  const element = within.querySelector(selector);
  return element instanceof kind ? element : undefined;
}

/**
 * The event's target, or its nearest ancestor, that matches.
 * @template {Element} T
 * @param {Event} event
 * @param {string} selector
 * @param {new () => T} kind
 * @returns {T | undefined}
 */
export function around(event, selector, kind) {
  const element = event.target instanceof Element && event.target.closest(selector);
  return element instanceof kind ? element : undefined;
}

/**
 * @param {HTMLFormElement} form
 * @param {HTMLElement | null} [submitter]
 */
export function fieldsOf(form, submitter) {
  const entries = [...new FormData(form, submitter)];
  return new URLSearchParams(entries.map(([name, value]) => [name, String(value)]));
}

/** @param {number} milliseconds */
export function pause(milliseconds) {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}
