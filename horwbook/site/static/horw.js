// What the theme lacks: for folded sections, on a phone, on paper, and in a page that is opened from a file.

/* exported saveText */

// MathJax's explorer fetches its speech rules, which a page opened from a file may not do. It then
// waits for ever, and typesets nothing. So there we forget that choice, and grey it out.
if (location.protocol === "file:") {
  const KEY = "MathJax-Menu-Settings";
  try {
    const settings = JSON.parse(localStorage[KEY] ?? "{}");
    for (const name of ["explorer", "collapsible", "autocollapse"]) delete settings[name];
    localStorage[KEY] = JSON.stringify(settings);
  } catch {
    // With no storage, nothing is remembered.
  }
  addEventListener("load", async () => {
    const startup = Reflect.get(window, "MathJax")?.startup;
    await startup?.promise;
    const menu = startup?.document.menu.menu;
    for (const name of ["Activate", "Collapsible"]) menu?.findID("Accessibility", name).disable();
  });
}

/**
 * Save text as a file. The script beside each notebook calls this.
 * @param {string} name
 * @param {string} text
 */
function saveText(name, text) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([text], { type: "application/x-ipynb+json" }));
  link.download = name;
  link.click();
}

// Paper is white, and the dark theme's pale ink would hardly show on it.
addEventListener("beforeprint", () => {
  const { dataset } = document.documentElement;
  const theme = dataset.theme;
  dataset.theme = "light";
  addEventListener("afterprint", () => (dataset.theme = theme), { once: true });
});

/** The folded sections of the page. */
const folds = () => [...document.querySelectorAll("details")].filter((fold) => fold.matches(".further"));

/** Open the fold that the address leads into, or that stands under the heading to which it leads. */
function unfoldTarget() {
  const target = document.getElementById(decodeURIComponent(location.hash.slice(1)));
  const fold = folds().find((each) => target && (each.contains(target) || each.parentElement === target));
  if (!target || !fold || fold.open) return;
  fold.open = true;
  target.scrollIntoView();
}

/** Open the folds that hold a word of the last search. Sphinx leaves the words in the browser's storage. */
function unfoldSought() {
  const KEY = "sphinx_highlight_terms";
  try {
    const words = localStorage.getItem(KEY)?.match(/\S+/g) ?? [];
    localStorage.removeItem(KEY);
    for (const fold of folds()) fold.open ||= words.some((word) => fold.textContent?.toLowerCase().includes(word));
  } catch {
    // With no storage, the reader opens the fold.
  }
}

addEventListener("hashchange", unfoldTarget);
addEventListener("beforeprint", () => {
  const closed = folds().filter((fold) => !fold.open);
  for (const fold of closed) fold.open = true;
  addEventListener("afterprint", () => closed.forEach((fold) => (fold.open = false)), { once: true });
});

addEventListener("DOMContentLoaded", () => {
  unfoldTarget();
  if (!document.getElementById("search-results")) unfoldSought();

  // If the sidebar's parts are folded, the first two stand open.
  for (const part of [...document.querySelectorAll(".bd-links .toctree-l0 > details")].slice(0, 2)) part.setAttribute("open", "");

  // On a phone a table of verdicts has one column, so each cell carries its own heading.
  for (const table of document.querySelectorAll("table:has(.verdict)")) {
    const headings = table.querySelectorAll("th");
    for (const cell of table.querySelectorAll("td")) cell.dataset.heading = headings[cell.cellIndex]?.textContent ?? "";
  }

  // Left to itself, a browser would show a notebook as JSON. From a file it ignores `download`.
  const source = document.querySelector("a.btn-download-source-button");
  if (source instanceof HTMLAnchorElement) {
    source.download = "";
    if (location.protocol === "file:" && source.href.endsWith(".ipynb")) {
      source.onclick = (event) => {
        event.preventDefault();
        document.head.appendChild(document.createElement("script")).src = `${source.href}.js`;
      };
    }
  }

  // On a phone the page's contents are a drawer, which would go on covering the section that was chosen.
  const drawer = document.querySelector("dialog#pst-secondary-sidebar-modal");
  if (drawer instanceof HTMLDialogElement) {
    drawer.addEventListener("click", ({ target }) => target instanceof Element && target.closest("a") && drawer.close());
  }
});
