// Conveniences only: every page works without this file.
"use strict";

// The clipboard is there only over HTTPS and on localhost; elsewhere the link stays a link.
for (const link of navigator.clipboard ? document.querySelectorAll("[data-copied]") : []) {
  link.addEventListener("click", (event) => {
    event.preventDefault();
    navigator.clipboard.writeText(link.href).then(
      () => (link.textContent = link.dataset.copied),
      () => location.assign(link.href),
    );
  });
}

// An empty box keeps the page's direction, for its placeholder's sake; then it follows what is typed.
for (const box of document.querySelectorAll("input[type=search]")) {
  box.addEventListener("input", () => (box.dir = box.value ? "auto" : ""));
}

if (document.querySelector("form.searchbox")) import("./search-box.js");

// On a phone the facets would push the results off the screen.
if (matchMedia("(max-width: 52rem)").matches) {
  document.querySelector("details.refine")?.removeAttribute("open");
}
