// Keys press the controls that name them. A guarded control counts only once its view has been
// seen, so that a double click or a key held down cannot answer the question after.

import { all, around, first } from "./dom.js";
import { tell } from "./notices.js";
import { isWriting } from "./writes.js";

const TIME_TO_SEE = 400;

/** @type {ReturnType<typeof setTimeout> | undefined} */
let timer;
let leavingToSearch = false;

function waitToBeSeen() {
  const page = first("#page", HTMLElement);
  clearTimeout(timer);
  page?.classList.remove("seen");
  if (!document.hidden) timer = setTimeout(() => page?.classList.add("seen"), TIME_TO_SEE);
}

/**
 * Whether the key is meant for the page, and not for a field, a dialog or the browser.
 * @param {KeyboardEvent} event
 */
export function isCommand(event) {
  const field = around(event, "textarea, select, input:not([type=checkbox])", HTMLElement);
  if (leavingToSearch) return false;
  const modified = event.ctrlKey || event.metaKey || event.altKey;
  return !(field || modified || event.defaultPrevented || first(":popover-open", HTMLElement));
}

/**
 * What is typed until the field is there is the start of a query, and must not answer a question.
 * @param {string} address
 */
function goToSearch(address) {
  leavingToSearch = true;
  location.assign(`${address}#query`);
}

document.addEventListener("shown", () => leavingToSearch = false);
document.addEventListener("shown", waitToBeSeen);
document.addEventListener("visibilitychange", waitToBeSeen);

document.addEventListener("click", (event) => {
  if (!around(event, "[data-guarded]", HTMLElement)) return;
  if (first("#page.seen", HTMLElement) && !isWriting() && event.detail < 2) return;
  event.preventDefault();
  if (event.detail < 2) {
    tell("news", "That came too soon for what is on the screen, and did not count.");
  }
  // Over a remote desktop, a held key comes as separate presses. None counts until they pause.
  waitToBeSeen();
}, { capture: true });

document.addEventListener("keydown", (event) => {
  if (event.repeat && event.key === "Enter" && around(event, "[data-guarded]", HTMLElement)) {
    event.preventDefault();
  }
  if (!isCommand(event)) return;
  const control = all("[data-key]", HTMLElement).find((each) => each.dataset.key === event.key);
  if (!control) return;
  event.preventDefault();
  if (event.repeat) return;
  if (control instanceof HTMLInputElement) control.select();
  else if (control instanceof HTMLAnchorElement && event.key === "/") goToSearch(control.href);
  else control.click();
});
