// Shows a view in place of the present one, with no reload, so that notices and keys carry on.

import { all, first, pause } from "./dom.js";
import { tell } from "./notices.js";

export const RETRY_AFTER = 1000;

let latest = 0;

/** What the server wrote on the page about its visitor. */
export function visitor() {
  const { guard = "", name = "" } = first("#page", HTMLElement)?.dataset ?? {};
  return { guard, name };
}

/**
 * The response, or null if the site or the service behind it is out of reach.
 * @param {string} address
 * @param {{method?: string, body?: URLSearchParams, headers?: Record<string, string>}} [request]
 */
export async function ask(address, request = {}) {
  const headers = { "Goldsmith-Script": "1", "Goldsmith-Guard": visitor().guard };
  try {
    const response = await fetch(address, {
      ...request,
      headers: { ...headers, ...request.headers },
    });
    const text = await response.text();
    if ([502, 503, 504].includes(response.status)) return null;
    return { ok: response.ok, status: response.status, address: response.url, text };
  } catch {
    return null;
  }
}

/** @param {boolean} out */
export function tellOfOutage(out) {
  const text = "The connection is lost. Every verdict so far is stored. Trying again…";
  tell("connection", out ? text : "", { warning: true });
}

/** @param {string} html */
export function parse(html) {
  return new DOMParser().parseFromString(html, "text/html");
}

/**
 * Keeps trying until the view comes, unless another has been asked for meanwhile.
 * @param {string} address
 */
export async function show(address = location.href, { replace = false } = {}) {
  const turn = ++latest;
  const moving = !replace && new URL(address, location.href).href !== location.href;
  document.body.ariaBusy = "true";
  let response;
  while (!(response = await ask(address)) && turn === latest) {
    tellOfOutage(true);
    await pause(RETRY_AFTER);
  }
  if (!response || turn !== latest) return;
  tellOfOutage(false);
  document.body.ariaBusy = null;
  const next = parse(response.text);
  const page = first("#page", HTMLElement, next);
  if (!page) return location.assign(address);
  history[moving ? "pushState" : "replaceState"](null, "", response.address);
  document.title = next.title;
  swap(page, moving);
  shown();
}

/**
 * @param {HTMLElement} page
 * @param {boolean} moving
 */
function swap(page, moving) {
  const focused = document.activeElement?.id;
  const scrolled = all(".scroll", HTMLElement).map((part) => part.scrollLeft);
  document.getElementById("page")?.replaceWith(page);
  if (moving) {
    scrollTo(0, 0);
  } else {
    all(".scroll", HTMLElement).forEach((part, index) => part.scrollLeft = scrolled[index] ?? 0);
  }
  const same = !moving && focused && document.getElementById(focused);
  (same || first("main", HTMLElement))?.focus({ preventScroll: true });
}

/** For each view, whether it came with the document or later. */
export function shown() {
  for (const time of all("time", HTMLTimeElement)) {
    const when = new Date(time.dateTime);
    time.textContent = when.toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
  }
  document.dispatchEvent(new Event("shown"));
  const again = first("main", HTMLElement)?.dataset.again;
  const turn = latest;
  if (again) setTimeout(() => turn === latest && show(), Number(again));
}

addEventListener("popstate", () => show());
// A page that Back revives may show a question that has been answered since.
addEventListener("pageshow", (event) => event.persisted && show());
