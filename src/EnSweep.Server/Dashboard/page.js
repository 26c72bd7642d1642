// Users' text reaches the page through textContent alone.

export const byId = id => document.getElementById(id);

export const create = template => byId(template).content.firstElementChild.cloneNode(true);

/** Sets the text of the elements marked data-field. Unchanged text is left alone, and so stays selected. */
export function fill(root, fields) {
  for (const [name, text] of Object.entries(fields)) {
    const element = root.querySelector(`[data-field=${name}]`);
    if (element.textContent !== String(text)) element.textContent = text;
  }
  return root;
}

/** Keeps one child of the list for each item, in order, reusing the child that had the item's key. */
export function keepChildren(list, items, keyOf, make, update = () => {}) {
  const existing = new Map([...list.children].map(child => [child.dataset.key, child]));
  items.forEach((item, index) => {
    const child = existing.get(keyOf(item)) ?? make(item);
    existing.delete(keyOf(item));
    child.dataset.key = keyOf(item);
    update(child, item);
    if (list.children[index] !== child) list.insertBefore(child, list.children[index] ?? null);
  });
  while (list.children.length > items.length) list.lastElementChild.remove();
}

export function showProblem(element, text) {
  element.hidden = !text;
  if (element.textContent !== (text ?? "")) element.textContent = text ?? "";
}

export const hasEnded = sweep => sweep.state === "done" || sweep.state === "cancelled";

export const clock = time => new Date(time).toLocaleTimeString("en-GB");

export const count = number => Math.round(number).toLocaleString("en-US");

export function duration(seconds) {
  if (seconds < 100) return `${Math.ceil(seconds)} s`;
  if (seconds < 100 * 60) return `${Math.round(seconds / 60)} min`;
  return seconds < 48 * 3600 ? `${(seconds / 3600).toFixed(1)} h` : `${(seconds / 86400).toFixed(1)} days`;
}

export const size = bytes => (bytes < 1e6 ? `${Math.ceil(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(1)} MB`);
