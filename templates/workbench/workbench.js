// Comforts only: every page works without this script.
"use strict";

// The cookie has taken the token's place, so it need not stay in the history.
const here = new URL(location.href);
if (here.searchParams.has("token")) {
  here.searchParams.delete("token");
  history.replaceState(null, "", here);
}

// While the next page or a download is being made, this page says so.
let watching;
function watch() {
  const working = document.getElementById("working");
  clearTimeout(watching);
  watching = setTimeout(async () => {
    const said = await fetch("/progress").then((answer) => (answer.ok ? answer.text() : ""), () => "");
    if (working.textContent !== said) working.textContent = said;
    if (said) watch();
  }, 600);
}
addEventListener("click", (event) => event.target.closest("a[href]") && watch());
addEventListener("submit", watch);
if (document.getElementById("reading")) watch();

addEventListener("change", ({ target }) => {
  if (target.type !== "file") return;
  const most = Number(document.body.dataset.mostMegabytes);
  const bytes = [...target.files].reduce((sum, file) => sum + file.size, 0);
  target.setCustomValidity(bytes > most * 2 ** 20 ? `The workbench takes at most ${most} MB at a time.` : "");
  target.reportValidity();
}, true);
