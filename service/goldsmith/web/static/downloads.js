// Fetches a download before saving it, so that its warnings, or why it failed, show on the page.

import { around, fieldsOf, first } from "./dom.js";
import { tell } from "./notices.js";
import { parse } from "./page.js";

const TIME_TO_SAVE = 60_000;

/** @param {string} address */
async function download(address) {
  const response = await fetch(address);
  if (!response.ok) {
    const refusal = first("#refusal", Element, parse(await response.text()));
    return tell("notice", refusal?.textContent ?? "You were signed out.", { warning: true });
  }
  /** @type {{name: string, warnings: string[]}} */
  const { name, warnings } = JSON.parse(response.headers.get("Goldsmith-Download") ?? "");
  const href = URL.createObjectURL(await response.blob());
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), TIME_TO_SAVE);
  tell("notice", [`Downloaded ${name}.`, ...warnings].join(" "), { warning: warnings.length > 0 });
}

document.addEventListener("submit", async (event) => {
  const form = around(event, "[data-download]", HTMLFormElement);
  const button = event.submitter;
  if (!form || !button) return;
  event.preventDefault();
  if (button.ariaDisabled) return;
  button.ariaDisabled = document.body.ariaBusy = "true";
  tell("notice", "");
  try {
    await download(`${form.action}?${fieldsOf(form, button)}`);
  } catch {
    tell("notice", "The download broke off, so nothing was saved. Try again.", { warning: true });
  } finally {
    button.ariaDisabled = document.body.ariaBusy = null;
  }
});
