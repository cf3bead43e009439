// The grid of a profile's layers. Rows of the same depths are one layer's parallel samples: they follow the
// first row's depths. The laboratory's columns stay folded until they are asked for or hold a value, and then only the
// ways of measuring that are in use are shown. A phone may hold this form as an earlier release rendered it.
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
  const unfold = grid.querySelector("[data-unfold]");
  const numberOn = grid.querySelector("[data-number-on]");
  const later = grid.dataset.laboratory?.split(" ") ?? [];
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
    const grouped = [];
    for (const row of rows()) row.classList.contains("parallel") ? grouped[grouped.length - 1].push(row) : grouped.push([row]);
    return grouped;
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
      row.classList.toggle("second", count === 2);
      for (const field of row.querySelectorAll(".form-control, .form-select")) {
        const cell = field.closest("td");
        cell.dataset.name = field.name.split("-").pop();
        cell.classList.toggle("depth", ["top_cm", "bottom_cm"].includes(cell.dataset.name));
        cell.classList.toggle("blank", !field.value.trim());
        cell.classList.toggle("faulty", field.classList.contains("is-invalid"));
      }
    }
  }

  // A column that holds a measurement or an error is never hidden.
  function showColumns() {
    if (unfold) {
      unfold.disabled = later.some((name) => filled(name) || faulty(name));
      unfold.checked ||= unfold.disabled;
      grid.classList.toggle("at-pit", !unfold.checked);
    }
    const open = !unfold || unfold.checked;
    grid.querySelector(".ways").hidden = !open;
    const show = (name, wanted) => {
      const hidden = !(wanted || faulty(name) || (name !== "sample_code" && filled(name)));
      const index = body.rows[0] && input(body.rows[0], name).closest("td").cellIndex;
      if (index) for (const row of grid.querySelector("table").rows) row.cells[index].hidden = hidden;
    };
    for (const name of later) show(name, open);
    for (const way of open ? ways : []) {
      for (const name of way.dataset.way.split(" ")) show(name, way.checked);
      if (way.dataset.instead) show(way.dataset.instead, !way.checked);
    }
  }

  // The empty bag and ring numbers below a typed one, each with the number that would follow: R-09 gives R-10.
  function following() {
    return ["sample_code", "ring_code"].flatMap((name) => {
      let last = null;
      return rows().filter((row) => !removed(row)).flatMap((row) => {
        const box = input(row, name);
        if (box.value.trim()) last = box.value === box.defaultValue ? null : box.value.normalize("NFKC").trim().match(/^(.*?)(\d{1,15})$/);
        if (box.value.trim() || !last) return [];
        last = [null, last[1], String(Number(last[2]) + 1).padStart(last[2].length, "0")];
        return [[box, last.join("")]];
      });
    });
  }
  const offerNumbers = () => numberOn && (numberOn.hidden = following().length === 0);

  // Each row's own box removes one parallel sample. A layer's first row gets another, which ticks them all.
  function offerRemoval(layer, index) {
    const gone = layer.every(removed);
    for (const row of layer) {
      if (!row.querySelector(".whole-layer")) {
        input(row, "remove").nextSibling.replaceWith(make("span", { textContent: ` ${grid.dataset.removeSample}` }));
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
    grid.querySelectorAll(".overlapping").forEach((cell) => cell.classList.remove("overlapping"));
    const sound = keptLayers().filter((layer) => span(layer)[0] < span(layer)[1]);
    let reached = 0;
    for (const layer of sound.sort((one, other) => span(one)[0] - span(other)[0])) {
      const [top, bottom] = span(layer);
      const above = sound[sound.indexOf(layer) - 1];
      // Parallel samples that were added later are listed apart from their layer.
      if (top !== reached && !(above && span(above).join() === span(layer).join())) {
        const [className, ends] = top < reached ? ["overlap", [top, Math.min(bottom, reached)]] : ["gap", [reached, top]];
        const textContent = grid.dataset[className].replace("{depths}", ends.join("–"));
        const cell = input(layer[0], "top_cm").closest("td");
        cell.appendChild(make("div", { className, textContent })).setAttribute("role", "status");
        cell.classList.toggle("overlapping", className === "overlap");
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
    recordForms.markRemoved(grid);
    group();
    // A phone may hold a form that was rendered without these words.
    if (grid.dataset.overlap) {
      layers().forEach(offerRemoval);
      markDepths();
    }
    const kept = keptLayers();
    joined = new Map(kept.map((layer) => [layer[0], layerBelow(layer, kept)]));
    showColumns();
    offerNumbers();
  }

  function addRow([top, bottom], after) {
    const row = recordForms.addRow(grid);
    input(row, "top_cm").value = top;
    input(row, "bottom_cm").value = bottom;
    after?.after(row);
    return row;
  }

  function addLayer() {
    const last = layers().pop();
    const [top, bottom] = last ? span(last) : [0, 0];
    const next = [bottom, 2 * bottom - top || 10].map((depth) => (Number.isFinite(depth) ? depth : ""));
    input((last ?? [0]).map(() => addRow(next))[0], "bottom_cm").focus();
  }

  grid.addEventListener("click", ({ target }) => {
    if (target.matches("[data-add-layer]")) addLayer();
    else if (target.matches("[data-add-parallel]")) for (const layer of layers()) addRow(depths(layer[0]), layer[layer.length - 1]);
    else if (target === numberOn) for (const [box, code] of following()) box.value = code;
    else return;
    refresh();
    grid.dispatchEvent(new Event("input", { bubbles: true }));
  });

  grid.addEventListener("input", ({ target }) => {
    const name = target.name?.split("-").pop();
    const row = target.closest("tr");
    const layer = row && layerHeadedBy(row);
    if (layer && ["top_cm", "bottom_cm"].includes(name)) for (const other of layer) input(other, name).value = target.value;
    if (target.matches(".whole-layer input")) {
      for (const other of layers().find((each) => each.includes(row))) input(other, "remove").checked = target.checked;
    }
    offerNumbers();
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
  if (unfold) unfold.parentElement.hidden = false;
  new MutationObserver(refresh).observe(body, { childList: true });
  refresh();
});
