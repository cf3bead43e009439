// The grid of a profile's layers. Rows of the same depths are one layer's parallel samples: they follow the
// first row's depths, and only the ways of measuring that are in use are shown.
"use strict";

recordForms.extend((form) => {
  const grid = form.querySelector(".layers[data-rows]");
  if (!grid) return;
  const body = grid.querySelector("tbody");
  const ways = [...grid.querySelectorAll("[data-way]")];
  const input = (row, name) => row.querySelector(`[name$="-${name}"]`);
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
    let number = 0;
    for (const row of rows()) {
      const above = row.previousElementSibling;
      const parallel = Boolean(above) && depths(row).every(Boolean) && depths(row).join() === depths(above).join();
      number = parallel ? number + 1 : 1;
      row.classList.toggle("parallel", parallel);
      row.dataset.caption = grid.dataset.parallel.replace("{n}", number);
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

  function refresh() {
    group();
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
    const [top, bottom] = last ? depths(last[0]).map(Number) : [0, 0];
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
    const layer = row && layers().find((found) => found[0] === row);
    if (layer && ["top_cm", "bottom_cm"].includes(name)) for (const other of layer) input(other, name).value = target.value;
  });

  grid.addEventListener("change", ({ target }) => {
    const row = target.closest("tr");
    const layer = row && layers().find((found) => found[0] === row);
    if (layer && target.name.endsWith("-remove") && layer.every((other) => other === row || !hasValues(other))) {
      for (const other of layer) input(other, "remove").checked = target.checked;
    }
    if (target.name?.endsWith("-ring_volume_cm3")) {
      for (const other of rows()) input(other, "ring_volume_cm3").value ||= target.value;
    }
    refresh();
  });

  function hasValues(row) {
    return [...row.querySelectorAll("[data-number]")].some((field) => field.value.trim() && !/-(top_cm|bottom_cm|ring_volume_cm3)$/.test(field.name));
  }

  for (const way of ways) way.checked = Boolean(way.dataset.instead) && filled(way.dataset.way.split(" ")[0]);
  grid.querySelector(".ways").hidden = false;
  new MutationObserver(refresh).observe(body, { childList: true });
  refresh();
});
