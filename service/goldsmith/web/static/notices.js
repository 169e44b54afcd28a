// The three lines in the corner: the connection, what others did, and how the last step went.

const SHOWN_FOR = 8000;

/** @type {Map<string, ReturnType<typeof setTimeout>>} */
const timers = new Map();

/**
 * A warning stays until it is replaced. Empty text clears the line.
 * @param {"connection" | "news" | "notice"} line
 * @param {string} text
 */
export function tell(line, text, { warning = false } = {}) {
  const element = document.getElementById(line);
  if (!element) return;
  clearTimeout(timers.get(line));
  if (element.textContent !== text) element.textContent = text;
  element.classList.toggle("warning", warning);
  if (text && !warning) timers.set(line, setTimeout(() => tell(line, ""), SHOWN_FOR));
}
