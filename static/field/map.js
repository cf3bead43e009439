// Sites on a grid of latitude and longitude, with names, a scale and one's own position. Base tiles are optional.
"use strict";

window.siteMap = (element, words, tiles = {}) => {
  const GRID_STEPS = [20, 10, 5, 2, 1, 0.5, 0.2, 0.1, 0.05, 0.02, 0.01, 0.005, 0.002, 0.001];
  const MOST_NAMES = 150;
  const MOST_SPREAD = 400;
  const DOT_PIXELS = 17;
  const text = (tag, textContent, more) => Object.assign(document.createElement(tag), { textContent }, more);
  const colour = (status) => getComputedStyle(element).getPropertyValue(`--dot-${status}`);
  const map = L.map(element, {
    renderer: L.canvas({ tolerance: 15 }),
    zoomControl: false,
    attributionControl: false,
    minZoom: 2,
    maxZoom: 18,
  });
  L.control.zoom({ position: "topright", zoomInTitle: words.zoom_in, zoomOutTitle: words.zoom_out }).addTo(map);
  L.control.scale({ position: "bottomright", imperial: false }).addTo(map);
  if (tiles.url) {
    const { bounds, zooms } = tiles;
    const own = bounds && { bounds: [[bounds[1], bounds[0]], [bounds[3], bounds[2]]], minZoom: zooms[0] - 2, minNativeZoom: zooms[0], maxNativeZoom: zooms[1] };
    L.tileLayer(tiles.url, { referrerPolicy: "origin", ...own }).addTo(map);
  }
  const [grid, dots, names, me] = [0, 1, 2, 3].map(() => L.layerGroup().addTo(map));
  let points = [];
  let here = null;
  let spots = new Map(); // where each point's dot is drawn
  let spreadAt = null;

  function label(layer, position, content, className) {
    const icon = L.divIcon({ html: text("span", content), className, iconSize: null });
    L.marker(position, { icon, interactive: false, keyboard: false }).addTo(layer);
  }

  function drawGrid() {
    const bounds = map.getBounds();
    const [west, east, south, north] = [bounds.getWest(), bounds.getEast(), bounds.getSouth(), bounds.getNorth()];
    const step = GRID_STEPS.find((size) => (Math.min(east - west, north - south) / size) >= 2.2) ?? GRID_STEPS[GRID_STEPS.length - 1];
    const degrees = (value, signs) => `${Math.abs(+value.toFixed(3))}°${signs[value < 0 ? 1 : 0]}`;
    const line = (ends) => L.polyline(ends, { color: "#b9c2b4", weight: 1, interactive: false }).addTo(grid).bringToBack();
    grid.clearLayers();
    for (let n = Math.ceil(west / step); n * step < east; n++) {
      line([[south, n * step], [north, n * step]]);
      label(grid, [north, n * step], degrees(n * step, "EW"), "grid-label");
    }
    for (let n = Math.ceil(south / step); n * step < north; n++) {
      line([[n * step, west], [n * step, east]]);
      label(grid, [n * step, west], degrees(n * step, "NS"), "grid-label");
    }
  }

  // As many names as fit without overlapping, the most pressing first, each with a count of those it hides.
  function drawNames() {
    const bounds = map.getBounds();
    const visible = points.filter((point) => bounds.contains([point.latitude, point.longitude]));
    const taken = [];
    names.clearLayers();
    for (const point of visible.length <= MOST_NAMES ? visible.reverse() : []) {
      const at = map.latLngToContainerPoint(spots.get(point));
      const near = taken.find((other) => Math.abs(other.spot.x - at.x) < 110 && Math.abs(other.spot.y - at.y) < 18);
      if (near) near.more += 1;
      else taken.push({ spot: at, point, more: 0 });
    }
    for (const { point, more } of taken) {
      label(names, spots.get(point), point.label + (more ? ` +${more}` : ""), "site-label");
    }
  }

  // Where there are too many to spread, sites that share a spot are listed together.
  function popup(point) {
    const at = (each) => map.latLngToContainerPoint(spots.get(each));
    const box = text("div", "", { className: "site-popup" });
    for (const each of [point, ...points.filter((p) => p !== point && at(p).distanceTo(at(point)) < 8)].slice(0, 6)) {
      const distance = here && `${(here.distanceTo([each.latitude, each.longitude]) / 1000).toFixed(2)} km`;
      const facts = [each.note, `${each.latitude}°, ${each.longitude}°`, distance];
      box.append(text("a", each.label, { href: each.url }), text("div", facts.filter(Boolean).join(" · ")));
    }
    return box;
  }

  const locate = text("button", "◎", { type: "button", className: "locate", title: words.my_position, ariaLabel: words.my_position });
  L.DomEvent.disableClickPropagation(locate);
  locate.onclick = () => map.locate({ enableHighAccuracy: true, timeout: 60000 });
  Object.assign(L.control({ position: "topright" }), { onAdd: () => locate }).addTo(map);
  map.on("locationerror", () => alert(words.no_position));
  map.on("locationfound", ({ latlng, accuracy }) => {
    here = latlng;
    me.clearLayers();
    L.circle(here, { radius: accuracy, weight: 1, interactive: false }).addTo(me);
    label(me, here, words.my_position, "site-label my-position");
    map.fitBounds(map.getBounds().extend(here), { maxZoom: map.getZoom() });
  });
  map.on("moveend", () => {
    drawGrid();
    if (spreadAt !== zoomToSpread()) drawDots();
    drawNames();
  });
  map.on("underlaid", () => dots.eachLayer((dot) => dot.bringToFront()));

  function zoomToSpread() {
    const bounds = map.getBounds();
    const visible = points.filter((point) => bounds.contains([point.latitude, point.longitude]));
    return visible.length <= MOST_SPREAD ? map.getZoom() : null;
  }

  // A dot that would cover another takes the nearest free place on a spiral around its true position.
  function spread() {
    const cells = new Map();
    const cell = ({ x, y }, dx = 0, dy = 0) => `${Math.floor(x / DOT_PIXELS) + dx} ${Math.floor(y / DOT_PIXELS) + dy}`;
    const free = (at) => [-1, 0, 1].every((dx) => [-1, 0, 1].every((dy) =>
      (cells.get(cell(at, dx, dy)) ?? []).every((other) => other.distanceTo(at) >= DOT_PIXELS - 1)));
    for (const point of [...points].reverse()) {
      const home = map.project([point.latitude, point.longitude], spreadAt);
      let at = home;
      for (let n = 1; n < 200 && !free(at); n++) {
        at = home.add(L.point(Math.sin(n * 2.4), Math.cos(n * 2.4)).multiplyBy(DOT_PIXELS + 6 * Math.sqrt(n)));
      }
      cells.set(cell(at), [...(cells.get(cell(at)) ?? []), at]);
      if (at !== home) spots.set(point, map.unproject(at, spreadAt));
    }
  }

  function drawDots() {
    spots = new Map(points.map((point) => [point, L.latLng(point.latitude, point.longitude)]));
    spreadAt = zoomToSpread();
    if (spreadAt !== null) spread();
    const colours = {};
    dots.clearLayers();
    for (const [point, spot] of spots) {
      const home = [point.latitude, point.longitude];
      if (!spot.equals(home)) L.polyline([home, spot], { color: "#1f2823", weight: 1, interactive: false }).addTo(dots);
    }
    for (const [point, spot] of spots) {
      const fillColor = colours[point.status] ?? (colours[point.status] = colour(point.status));
      L.circleMarker(spot, { radius: 7, color: "#1f2823", weight: 1, fillColor, fillOpacity: 1 })
        .bindPopup(() => popup(point), { closeButton: false })
        .addTo(dots);
    }
  }

  // Points have a latitude, longitude, label, status, note and url. The most pressing come last, on top.
  function show(shown, fit = true) {
    const positions = shown.map((point) => [point.latitude, point.longitude]);
    points = [];
    if (fit && shown.length) map.fitBounds(positions, { maxZoom: 13, paddingTopLeft: [50, 40], paddingBottomRight: [120, 40], animate: false });
    else if (fit) map.setView([40, 105], 4);
    points = shown;
    drawDots();
    drawNames();
  }

  return { show, leaflet: map };
};
