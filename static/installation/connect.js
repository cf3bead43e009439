// A phone is here already: it needs no code to scan, and only its own system's steps.
"use strict";

(() => {
  const steps = [...document.querySelectorAll("[data-system]")];
  const own = steps.filter((each) => new RegExp(each.dataset.system).test(navigator.userAgent)).pop();
  if (!own) return;
  own.open = true;
  document.getElementById("scan").hidden = true;
})();
