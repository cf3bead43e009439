// The species of a quadrat. One box finds them by name, Latin name or pinyin, and a tap adds the row.
// The site's species of the last survey come first. A name that is on no list is taken as typed.
"use strict";

(() => {
  const MOST_OFFERED = 12;
  const LATER = ["dry_g", "dry_g_m2", "edible"];
  const bare = (text) => text.normalize("NFKC").toLowerCase().replace(/[\s']/g, "");
  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const typedToday = new Set(); // offline, one page serves many quadrats

  // 0 for a whole name or spelling, 1 for its start, 2 for a part, and -1 for no match.
  function closeness(species, query) {
    const spellings = [species.name, species.latin, ...species.spellings].map(bare);
    const tests = [(text) => text === query, (text) => text.startsWith(query), (text) => text.includes(query)];
    return tests.findIndex((test) => spellings.some(test));
  }

  recordForms.extend((form) => {
    const section = form.querySelector("[data-species]");
    if (!section) return;
    const words = section.dataset;
    const body = section.querySelector("tbody");
    const search = section.querySelector("[data-species-search]");
    const offers = section.querySelector("[data-species-offers]");
    const allColumns = section.querySelector("[data-all-columns]");
    const cell = (row, name) => row.querySelector(`[name$="-${name}"]`);
    const { site, date, year } = form.elements;
    let listed = new Map();
    let history = [];
    let loadedFor = null;
    let renaming = null; // the name box of a row, while the offers are for it

    const entryOf = (name) => listed.get(bare(name));
    const accepted = (name) => entryOf(name)?.accepted ?? name;
    const keptRows = () => [...body.rows].filter((row) => !cell(row, "remove")?.checked);

    // The site's earlier years, latest first, then its other years, then what was typed today.
    function familiar() {
      const now = Number(date.value.slice(0, 4) || year.value) || Infinity;
      const years = [...history.filter((each) => each.year < now), ...history.filter((each) => each.year >= now)];
      return [...new Set([...years.flatMap((each) => each.names), ...typedToday].map(accepted))];
    }

    function matches(query) {
      const seen = familiar();
      const spelt = Object.assign({}, ...history.map((each) => each.spellings));
      const describe = (name) => entryOf(name) ?? { name, latin: "", spellings: spelt[name] ?? [], accepted: name };
      const others = keptRows().map((row) => cell(row, "name")).filter((input) => input !== renaming);
      const present = new Set(others.map((input) => bare(accepted(input.value))));
      const ranked = [...seen.map(describe), ...listed.values()]
        .map((species) => ({ name: species.accepted, rank: closeness(species, query), near: seen.includes(species.accepted) }))
        .filter(({ name, rank }) => rank >= 0 && !present.has(bare(name)))
        .sort((a, b) => (b.rank === 0) - (a.rank === 0) || b.near - a.near || a.rank - b.rank);
      const names = [...new Set(ranked.map(({ name }) => name))].slice(0, query ? MOST_OFFERED : 2 * MOST_OFFERED);
      return { names, seen, repeated: present.has(bare(accepted(query))) };
    }

    function offer() {
      const typed = (renaming ?? search).value.trim();
      const { names, seen, repeated } = matches(bare(typed));
      const button = (value, textContent, look) => make("button", { type: "button", value, textContent, className: `btn btn-light ${look}` });
      const buttons = names.map((name) =>
        button(name, entryOf(name)?.toxic ? `${name} · ${words.toxic}` : name, seen.includes(name) ? "familiar" : ""));
      const known = entryOf(typed) || names.some((name) => bare(name) === bare(typed));
      if (typed && repeated) buttons.push(make("span", { className: "caution", textContent: words.repeated }));
      else if (typed && !known && !renaming) buttons.push(button(typed, words.asTyped.replace("{name}", () => typed), "as-typed"));
      offers.textContent = "";
      offers.append(...buttons);
    }

    function review() {
      for (const row of body.rows) {
        const name = cell(row, "name");
        const unlisted = Boolean(listed.size && name.value.trim() && !entryOf(name.value));
        const line = name.closest("td").querySelector(".unlisted");
        if (unlisted && !line) name.closest("td").append(make("div", { className: "unlisted muted small", textContent: words.unlisted }));
        if (!unlisted) line?.remove();
        if (LATER.some((key) => cell(row, key).value || cell(row, key).classList.contains("is-invalid"))) allColumns.checked = true;
      }
      section.classList.toggle("field-columns", !allColumns.checked);
      offer();
    }

    function place(input) {
      renaming = input;
      (input ?? search).after(offers);
    }

    function choose(name) {
      const isEmpty = (row) => [...row.querySelectorAll("input[type=text], select")].every((input) => !input.value);
      const row = renaming?.closest("tr") ?? keptRows().find(isEmpty) ?? recordForms.addRow(section);
      search.value = "";
      typedToday.add(name);
      recordForms.setValue(cell(row, "name"), name);
      place(null);
      review();
      cell(row, "cover_percent").focus();
    }

    async function loadHistory() {
      const wanted = (loadedFor = site.value);
      history = [];
      if (/^\d+$/.test(wanted)) {
        const answer = await recordForms.lookUp(words.history.replace(/0\/$/, `${wanted}/`)).catch(() => null);
        if (wanted === loadedFor) history = answer?.species ?? [];
      }
      review();
    }

    async function loadList() {
      const answer = await recordForms.lookUp(words.species).catch(() => null); // names can be typed all the same
      listed = new Map((answer?.species ?? []).map((species) => [bare(species.name), species]));
      review();
    }

    section.addEventListener("input", ({ target }) => {
      if (target !== search && !target.name?.endsWith("-name")) return;
      place(target === search ? null : target);
      offer();
    });
    section.addEventListener("focusin", ({ target }) => {
      if (!renaming || target === renaming || offers.contains(target)) return;
      place(null);
      offer();
    });
    search.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || event.isComposing) return;
      event.preventDefault(); // it would save the form
      if (search.value.trim()) offers.querySelector("button")?.click();
    });
    // The box keeps the focus, so that no `change` redraws the buttons between the press and the click.
    offers.addEventListener("mousedown", (event) => event.preventDefault());
    offers.addEventListener("click", ({ target }) => target.matches("button") && choose(target.value));
    form.addEventListener("change", () => (site.value === loadedFor ? review() : loadHistory()));
    new MutationObserver(review).observe(body, { childList: true }); // a draft brings its rows back
    allColumns.checked = matchMedia("(min-width: 640px)").matches;
    section.querySelector(".species-picker").hidden = false;
    loadList();
    loadHistory();
  });
})();
