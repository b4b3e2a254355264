// Small comforts on every page. Each page also works without them.
"use strict";

const phone = matchMedia("(max-width: 860px)");
function foldMenus() {
  for (const menu of document.querySelectorAll("[data-collapse-on-phone]")) menu.open = !phone.matches;
}
foldMenus();
phone.addEventListener("change", foldMenus);

document.addEventListener("click", (event) => {
  if (event.target.closest("[data-print]")) print();
});

document.addEventListener("change", (event) => {
  event.target.closest("form[data-submit-on-change]")?.requestSubmit();
});

// A table that scrolls sideways must be reachable by keyboard.
function markScrollers() {
  for (const box of document.querySelectorAll(".scroll")) {
    if (box.scrollWidth > box.clientWidth || box.scrollHeight > box.clientHeight) box.tabIndex = 0;
  }
}
markScrollers();
addEventListener("resize", markScrollers);
document.addEventListener("htmx:afterSettle", markScrollers);
document.addEventListener("toggle", markScrollers, true);

document.querySelector("[aria-invalid=true]")?.focus();

// A job that ends reloads its page, which would cancel a link that the user has just followed. If
// the page is still here later, that link was a download, and the poll is taken up again.
let leaving = false;
addEventListener("beforeunload", () => {
  leaving = true;
  setTimeout(() => (leaving = false), 10_000);
});
addEventListener("pageshow", () => (leaving = false));
document.addEventListener("htmx:beforeOnLoad", (event) => {
  const { xhr, elt } = event.detail;
  if (!leaving || !xhr.getResponseHeader("HX-Refresh")) return;
  event.preventDefault();
  setTimeout(() => htmx.ajax("GET", xhr.responseURL, { source: elt }), 2000);
});
