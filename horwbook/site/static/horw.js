// MathJax's explorer fetches its speech rules, which a page opened from a file may not do. It then
// waits for ever, and typesets nothing. So there we forget that choice, and grey it out.
if (location.protocol === "file:") {
  const KEY = "MathJax-Menu-Settings";
  try {
    const { explorer, collapsible, autocollapse, ...rest } = JSON.parse(localStorage[KEY] ?? "{}");
    localStorage[KEY] = JSON.stringify(rest);
  } catch {
    // With no storage, nothing is remembered.
  }
  addEventListener("load", async () => {
    await window.MathJax?.startup?.promise;
    const menu = window.MathJax?.startup?.document.menu.menu;
    for (const name of ["Activate", "Collapsible"]) menu?.findID("Accessibility", name).disable();
  });
}
