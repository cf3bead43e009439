// The map of all the programme's sites, with a legend that counts and filters them.
"use strict";

(() => {
  const element = document.querySelector(".site-map");
  if (!element) return;
  const { words, tiles, sites, site_url } = JSON.parse(document.getElementById("map-data").textContent);
  const boxes = [...document.querySelectorAll(".legend input")];
  const notes = Object.fromEntries(boxes.map((box) => [box.value, box.dataset.name]));
  const points = sites.map(([id, label, latitude, longitude, status]) => (
    { label, latitude, longitude, status, note: notes[status], url: `${site_url}${id}/` }
  ));
  const chosen = () => boxes.filter((box) => box.checked).reverse().flatMap((box) => points.filter((p) => p.status === box.value));
  const map = siteMap(element, words, tiles);
  map.show(chosen());
  for (const box of boxes) box.addEventListener("change", () => map.show(chosen(), false));
})();
