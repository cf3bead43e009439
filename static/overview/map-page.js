// The programme's map: sites in a chosen colouring, over its boundaries, strata and points.
"use strict";

(() => {
  const box = document.getElementById("map");
  if (!box) return;
  const POINTS_FROM_ZOOM = 11;
  const OUTLINES = { region: { color: "#4a5a4f", fillOpacity: 0.03 }, stratum: { color: "#23603f", dashArray: "6 4", fillOpacity: 0.12 } };
  const POINTS = { profile: "#8c510a", quadrat: "#5aae61", planned: "#fff" };
  const [element, chooser, legend] = [".site-map", "select", ".legend"].map((selector) => box.querySelector(selector));
  const part = (name) => box.querySelector(`[data-part=${name}]`);
  const make = (tag, properties, ...children) => {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
  };
  const link = (name, href) => make("div", { className: "site-popup" }, make("a", { href }, name));
  const unplaced = part("unplaced").textContent;
  const query = new URLSearchParams(location.search);
  const fail = () => (part("failed").hidden = false);

  async function load(address) {
    const reply = await fetch(address);
    if (!reply.ok) throw new Error(reply.statusText);
    return reply.json();
  }

  function showSites(map, { by, ways, classes, caption, sites, site_url, unplaced: missing }, fit) {
    chooser.replaceChildren(...ways.map(([value, name]) => make("option", { value, selected: value === by }, name)));
    part("caption").textContent = caption;
    Object.assign(part("unplaced"), { hidden: !missing, textContent: unplaced.replace("{n}", missing) });
    const names = Object.fromEntries(classes);
    const points = sites.map(([id, label, latitude, longitude, status, more]) => (
      { label, latitude, longitude, status, note: [names[status], more].filter(Boolean).join(" · "), url: `${site_url}${id}/` }
    ));
    const groups = classes.map(([status, name]) => {
      const own = points.filter((point) => point.status === status);
      const tick = make("input", { type: "checkbox", checked: true, value: status, onchange: () => map.show(chosen(), false) });
      const dot = make("span", { className: "dot" });
      dot.style.background = `var(--dot-${status})`;
      return { own, tick, item: make("li", {}, make("label", { className: "tick" }, tick, dot, `${name} `, make("b", {}, own.length))) };
    });
    const chosen = () => groups.filter(({ tick }) => tick.checked).reverse().flatMap(({ own }) => own);
    legend.replaceChildren(...groups.filter(({ own }) => own.length).map(({ item }) => item));
    map.show(chosen(), fit);
  }

  function followPoints({ leaflet }) {
    const layer = L.layerGroup().addTo(leaflet);
    let loaded = null;
    async function follow() {
      if (leaflet.getZoom() < POINTS_FROM_ZOOM) {
        loaded = null;
        return layer.clearLayers();
      }
      if (loaded?.zoom === leaflet.getZoom() && loaded.bounds.contains(leaflet.getBounds())) return;
      const wanted = (loaded = { zoom: leaflet.getZoom(), bounds: leaflet.getBounds().pad(0.5) });
      const points = await load(`${box.dataset.points}?within=${wanted.bounds.toBBoxString()}`);
      if (wanted !== loaded) return;
      layer.clearLayers();
      for (const [kind, name, latitude, longitude, url] of points) {
        const style = { radius: 4, weight: 1, color: "#1f2823", fillColor: POINTS[kind], fillOpacity: 1 };
        L.circleMarker([latitude, longitude], style).bindPopup(() => link(name, url), { closeButton: false }).addTo(layer);
      }
      leaflet.fire("underlaid");
      box.dataset.shownPoints = points.length;
    }
    leaflet.on("moveend", () => follow().catch(fail));
  }

  async function start() {
    const sitesFor = () => load(`${box.dataset.sites}?${query}`);
    const [{ words, tiles, outlines }, sites] = await Promise.all([load(box.dataset.layers), sitesFor()]);
    const map = siteMap(element, words, tiles);
    if ("compact" in box.dataset) map.leaflet.scrollWheelZoom.disable();
    part("credit").textContent = tiles.credit || "";
    followPoints(map);
    const drawn = L.featureGroup(outlines.map(({ kind, name, url, geometry }) => (
      L.geoJSON(geometry, { style: { weight: 1.5, ...OUTLINES[kind] } }).bindPopup(() => link(name, url), { closeButton: false })
    ))).addTo(map.leaflet);
    showSites(map, sites, true);
    if (!sites.sites.length && outlines.length) map.leaflet.fitBounds(drawn.getBounds());
    else if (!sites.sites.length && tiles.bounds) {
      const [west, south, east, north] = tiles.bounds;
      map.leaflet.fitBounds([[south, west], [north, east]]);
    }
    chooser.onchange = () => {
      query.set("by", chooser.value);
      sitesFor().then((other) => showSites(map, other, false), fail);
    };
    box.dataset.ready = "";
  }

  start().catch(fail);
})();
