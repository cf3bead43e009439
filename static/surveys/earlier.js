// Likely slips, pointed out under each input as one types.
"use strict";

// A figure that looks like another unit: topsoil carbon in % for g/kg, and cover as a fraction.
recordForms.extend((form) => {
  const words = form.querySelector("[data-units]")?.dataset;
  if (!words) return;
  const limits = JSON.parse(words.units);
  const { number, input: cell } = recordForms.layers;
  const hint = (input, textContent) =>
    input.closest(".field, td").append(Object.assign(document.createElement("div"), { className: "unit-slip", role: "status", textContent }));

  function topsoil(rows) {
    const density = (row) => number(cell(row, "bulk_density_g_cm3")) || number(cell(row, "ring_dry_mass_g")) / number(cell(row, "ring_volume_cm3"));
    const densities = rows.map(density).filter(Number.isFinite);
    const mean = densities.length ? densities.reduce((sum, value) => sum + value) / densities.length : limits.density;
    const least = limits.carbon.find(([start]) => mean >= start)?.[1];
    for (const row of rows) {
      if (number(cell(row, "soc_g_kg")) < least) hint(cell(row, "soc_g_kg"), words.carbon);
      if (number(cell(row, "som_g_kg")) < least * limits.matter) hint(cell(row, "som_g_kg"), words.carbon);
    }
  }

  function review() {
    form.querySelectorAll(".unit-slip").forEach((old) => old.remove());
    const cover = form.elements.cover_percent;
    if (cover && number(cover) > 0 && number(cover) < limits.cover) hint(cover, words.cover);
    topsoil([...form.querySelectorAll(".layers tbody tr")].filter((row) => number(cell(row, "top_cm")) === 0));
  }

  form.addEventListener("change", review);
  review();
});

// The last survey's value, marked if the entry is far from it.
// A permanent point is compared with itself, any other with the site's mean.
recordForms.extend((form) => {
  const words = form.querySelector("[data-earlier]")?.dataset;
  if (!words) return;
  const { site, point, date, year, permanent } = form.elements;
  const points = Object.assign(document.createElement("datalist"), { id: "permanent-points" });
  form.append(points);
  point.setAttribute("list", points.id);
  let known = { years: [], ratios: {} };
  let loadedFor = null;

  const { number, input: cell } = recordForms.layers;
  const own = (last) => (last && Object.keys(last.points).includes(point.value.trim()) ? last.points[point.value.trim()] : null);

  function lastSurvey() {
    const now = Number(date.value.slice(0, 4) || year.value) || Infinity;
    return known.years.find((found) => found.year < now);
  }

  function layerOf(input) {
    const row = input.closest("tr");
    if (row && !cell(row, "top_cm")) return null; // a species' cover is not the quadrat's
    return row ? ["top_cm", "bottom_cm"].map((name) => number(cell(row, name))).join("-") : "";
  }

  function annotate() {
    const last = lastSurvey();
    const itself = own(last)?.permanent;
    const values = (itself ? own(last).values : last?.site) ?? {};
    for (const input of form.querySelectorAll("[data-number]")) {
      const name = input.name.split("-").pop();
      const before = values[layerOf(input)]?.[name];
      const holder = input.closest(".field, td");
      let line = holder?.querySelector(".earlier");
      if (before === undefined) {
        line?.remove();
        continue;
      }
      line ??= holder.appendChild(Object.assign(document.createElement("div"), { className: "earlier" }));
      const now = number(input);
      const slip = Math.max(now, before) > known.ratios[name] * Math.min(now, before);
      line.textContent = (itself ? words.own : words.mean).replace("{year}", last.year).replace("{value}", before);
      if (slip) line.textContent += ` ⚠ ${words.slip}`;
      line.classList.toggle("slip", slip);
    }
    const names = Object.keys(last?.points ?? {}).filter((name) => last.points[name].permanent);
    if (names.join() !== [...points.options].map((option) => option.value).join()) {
      points.replaceChildren(...names.map((name) => new Option(name, name)));
    }
  }

  async function load(opening) {
    const wanted = (loadedFor = site.value);
    known = { years: [], ratios: {} };
    annotate();
    if (!/^\d+$/.test(wanted)) return;
    try {
      const found = await recordForms.lookUp(words.earlier.replace(/0\/$/, `${wanted}/`));
      if (wanted === loadedFor) known = { years: found[form.dataset.kind], ratios: found.ratios };
    } catch {
      return; // Without a connection the form works all the same.
    }
    const decided = "bound" in form.dataset || (opening && "restored" in form.dataset);
    if (form.dataset.step === "new" && !decided) markPermanent();
    annotate();
  }

  function markPermanent() {
    if (!own(lastSurvey())?.permanent || permanent.checked) return;
    permanent.checked = true;
    permanent.dispatchEvent(new Event("input", { bubbles: true })); // for the draft
  }

  // Whoever goes from the code straight to the box is about to tick it, and would undo a tick made here.
  let boxPressed = false;
  form.addEventListener("mousedown", ({ target }) => (boxPressed = target.closest("label")?.control === permanent));
  point.addEventListener("input", () => (boxPressed = false));

  form.addEventListener("change", ({ target }) => {
    if (site.value !== loadedFor) return load();
    if (target === point && !boxPressed) markPermanent();
    annotate();
  });
  form.addEventListener("click", ({ target }) => target.matches(".layers button") && annotate());
  load(true);
});
