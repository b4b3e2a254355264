// Brings what was understood of a file into view: on a phone it begins below the screen.
"use strict";

(() => {
  const understood = document.getElementById("understood");
  let shown;

  // An answer or a mapping redraws the same file's preview, and the page must then stay put.
  function reveal() {
    const file = understood.querySelector("[name=fingerprint]")?.value;
    const isNews = file !== shown || understood.querySelector(":scope > [role=alert]");
    shown = file;
    if (isNews) understood.scrollIntoView({ block: "nearest" });
  }

  reveal(); // a block pasted with its header arrives with the page
  understood.addEventListener("htmx:afterSettle", reveal);
})();
