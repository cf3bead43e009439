// Shows the last survey's value under each input, and marks an entry that is far from it.
// A permanent point is compared with itself, any other with the site's mean.
"use strict";

recordForms.extend((form) => {
  const words = form.querySelector("[data-earlier]")?.dataset;
  if (!words) return;
  const { site, point, date, year, permanent } = form.elements;
  const points = Object.assign(document.createElement("datalist"), { id: "permanent-points" });
  form.append(points);
  point.setAttribute("list", points.id);
  let known = { years: [], ratios: {} };
  let loadedFor = null;

  const number = (input) => (input.value.trim() ? Number(input.value.normalize("NFKC")) : NaN);
  const own = (last) => (last && Object.hasOwn(last.points, point.value.trim()) ? last.points[point.value.trim()] : null);

  function lastSurvey() {
    const now = Number(date.value.slice(0, 4) || year.value) || Infinity;
    return known.years.find((found) => found.year < now);
  }

  function layerOf(input) {
    const row = input.closest("tr");
    return row ? ["top_cm", "bottom_cm"].map((name) => number(row.querySelector(`[name$="-${name}"]`))).join("-") : "";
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

  form.addEventListener("change", ({ target }) => {
    if (site.value !== loadedFor) return load();
    if (target === point) markPermanent();
    annotate();
  });
  form.addEventListener("click", ({ target }) => target.matches(".layers button") && annotate());
  load(true);
});
