// The grid of a profile's layers. Rows of the same depths are one layer's parallel samples: they follow the
// first row's depths, and only the ways of measuring that are in use are shown.
"use strict";

recordForms.layers = {
  input: (row, name) => row.querySelector(`[name$="-${name}"]`),
  number: (input) => (input.value.trim() ? Number(input.value.normalize("NFKC").replace("。", ".")) : NaN),
};

recordForms.extend((form) => {
  const grid = form.querySelector(".layers[data-rows]");
  if (!grid) return;
  const body = grid.querySelector("tbody");
  const ways = [...grid.querySelectorAll("[data-way]")];
  const { input, number } = recordForms.layers;
  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const removed = (row) => input(row, "remove").checked;
  const span = ([row]) => ["top_cm", "bottom_cm"].map((name) => number(input(row, name)));
  const keptLayers = () => layers().filter((layer) => !layer.every(removed));
  const layerHeadedBy = (row) => layers().find((layer) => layer[0] === row);
  let joined = new Map(); // a layer's first row → the layer that starts where it ends
  const rows = () => [...body.rows];
  const depths = (row) => ["top_cm", "bottom_cm"].map((name) => input(row, name).value.trim());
  const filled = (name) => rows().some((row) => input(row, name).value.trim());
  const faulty = (name) => rows().some((row) => input(row, name).classList.contains("is-invalid"));

  function layers() {
    const found = [];
    for (const row of rows()) row.classList.contains("parallel") ? found.at(-1).push(row) : found.push([row]);
    return found;
  }

  function group() {
    let count = 0;
    for (const row of rows()) {
      const above = row.previousElementSibling;
      const parallel = Boolean(above) && depths(row).every(Boolean) && depths(row).join() === depths(above).join();
      count = parallel ? count + 1 : 1;
      row.classList.toggle("parallel", parallel);
      row.dataset.caption = grid.dataset.parallel.replace("{n}", count);
      for (const name of ["top_cm", "bottom_cm"]) input(row, name).tabIndex = parallel ? -1 : 0;
      input(row, "gravel_percent").placeholder = " "; // lets the style sheet tell an empty one
      for (const field of row.querySelectorAll(".form-control")) field.closest("td").dataset.name = field.name.split("-").pop();
    }
  }

  // A column that holds a measurement or an error is never hidden. Sample codes fill themselves.
  function showColumns() {
    const show = (name, wanted) => {
      const hidden = !(wanted || faulty(name) || (name !== "sample_code" && filled(name)));
      const index = body.rows[0] && input(body.rows[0], name).closest("td").cellIndex;
      if (index) for (const row of grid.querySelector("table").rows) row.cells[index].hidden = hidden;
    };
    for (const way of ways) {
      for (const name of way.dataset.way.split(" ")) show(name, way.checked);
      if (way.dataset.instead) show(way.dataset.instead, !way.checked);
    }
  }

  // Each row's own box removes one parallel sample. A layer's first row gets another, which ticks them all.
  function offerRemoval(layer, index) {
    const gone = layer.every(removed);
    for (const row of layer) {
      if (!row.querySelector(".whole-layer")) {
        input(row, "remove").nextSibling.textContent = ` ${grid.dataset.removeSample}`;
        const label = make("label");
        label.append(make("input", { type: "checkbox" }), ` ${grid.dataset.removeLayer}`);
        row.appendChild(make("td", { className: "whole-layer" })).append(make("strong"), label);
      }
      row.classList.toggle("gone", gone);
      row.classList.toggle("first-kept", row === layer.find((other) => !removed(other)));
      row.querySelector(".whole-layer input").checked = gone;
      row.querySelector(".whole-layer strong").textContent = grid.dataset.layer.replace("{n}", index + 1);
    }
  }

  // Gravel is entered once for a layer, so it must outlive the sample that it stands beside.
  function keepGravel(row) {
    const others = layers().find((layer) => layer.includes(row)).filter((other) => !removed(other));
    if (others.length && !others.some((other) => input(other, "gravel_percent").value.trim())) {
      input(others[0], "gravel_percent").value = input(row, "gravel_percent").value;
    }
  }

  function markDepths() {
    grid.querySelectorAll(".overlap, .gap").forEach((old) => old.remove());
    const sound = keptLayers().filter((layer) => span(layer)[0] < span(layer)[1]);
    let reached = 0;
    for (const layer of sound.sort((one, other) => span(one)[0] - span(other)[0])) {
      const [top, bottom] = span(layer);
      const above = sound[sound.indexOf(layer) - 1];
      // Parallel samples that were added later are listed apart from their layer.
      if (top !== reached && !(above && span(above).join() === span(layer).join())) {
        const [className, ends] = top < reached ? ["overlap", [top, Math.min(bottom, reached)]] : ["gap", [reached, top]];
        const textContent = grid.dataset[className].replace("{depths}", ends.join("–"));
        input(layer[0], "top_cm").closest("td").append(make("div", { className, textContent, role: "status" }));
      }
      reached = Math.max(reached, bottom);
    }
  }

  const endsWithin = (layer, below) => span(layer)[0] < span(layer)[1] && span(layer)[1] < span(below)[1];

  // A mistyped bottom does not part two layers, so the lower one follows its correction.
  function layerBelow(layer, kept) {
    const before = kept.find((other) => other[0] === joined.get(layer[0])?.[0]);
    if (before && !endsWithin(layer, before)) return before;
    return kept.find((other) => span(other)[0] === span(layer)[1]);
  }

  function followBottom(row) {
    const below = joined.get(row);
    if (!below || !endsWithin([row], below)) return;
    for (const other of below) input(other, "top_cm").value = input(row, "bottom_cm").value;
    grid.dispatchEvent(new Event("input", { bubbles: true })); // for the draft
  }

  function refresh() {
    group();
    // A phone may hold a form that was rendered without these words.
    if (grid.dataset.overlap) {
      layers().forEach(offerRemoval);
      markDepths();
    }
    const kept = keptLayers();
    joined = new Map(kept.map((layer) => [layer[0], layerBelow(layer, kept)]));
    showColumns();
  }

  function addRow([top, bottom], after) {
    const row = recordForms.addRow(grid);
    input(row, "top_cm").value = top;
    input(row, "bottom_cm").value = bottom;
    after?.after(row);
    return row;
  }

  function addLayer() {
    const last = layers().at(-1);
    const [top, bottom] = last ? span(last) : [0, 0];
    const next = [bottom, 2 * bottom - top || 10].map((depth) => (Number.isFinite(depth) ? depth : ""));
    input((last ?? [0]).map(() => addRow(next))[0], "bottom_cm").focus();
  }

  grid.addEventListener("click", ({ target }) => {
    if (target.matches("[data-add-layer]")) addLayer();
    else if (target.matches("[data-add-parallel]")) for (const layer of layers()) addRow(depths(layer[0]), layer.at(-1));
    else return;
    refresh();
    grid.dispatchEvent(new Event("input", { bubbles: true }));
  });

  grid.addEventListener("input", ({ target }) => {
    const name = target.name?.split("-").pop();
    const row = target.closest("tr");
    const layer = row && layerHeadedBy(row);
    if (layer && ["top_cm", "bottom_cm"].includes(name)) for (const other of layer) input(other, name).value = target.value;
    if (layer && target.matches(".whole-layer input")) for (const other of layer) input(other, "remove").checked = target.checked;
    if (name === "remove" && target.checked) keepGravel(row);
  });

  grid.addEventListener("change", ({ target }) => {
    if (target.name?.endsWith("-bottom_cm")) followBottom(target.closest("tr"));
    if (target.name?.endsWith("-ring_volume_cm3")) {
      for (const other of rows()) input(other, "ring_volume_cm3").value ||= target.value;
    }
    refresh();
  });

  // Before any other listener, so that neither the draft nor the phone's queue takes this for a save.
  function refuseOverlap(event) {
    const overlap = grid.querySelector(".overlap");
    if (!overlap) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    overlap.closest("td").querySelector("input").focus();
  }
  form.addEventListener("submit", refuseOverlap, true);

  for (const way of ways) way.checked = Boolean(way.dataset.instead) && filled(way.dataset.way.split(" ")[0]);
  grid.querySelector(".ways").hidden = false;
  new MutationObserver(refresh).observe(body, { childList: true });
  refresh();
});
