// The laboratory grid of a site or round. Only the changed cells are drafted and sent, each as [before, typed].
"use strict";

(() => {
  const form = document.getElementById("laboratory");
  if (!form) return;
  const CODES_NAMED = 8;
  const words = form.dataset;
  const key = `draft:${words.key}`;
  const table = form.querySelector("table");
  const heads = [...table.rows[0].cells];
  const rows = [...table.tBodies[0].rows];
  const boxes = [...form.querySelectorAll("input[data-column]")];
  const [payload, word] = ["changes", "_save"].map((name) => form.querySelector(`[name=${name}]`));
  const inputs = new Map();
  const shownAtFirst = new Map();
  const changes = new Map();
  let focused = null;

  for (const row of rows) {
    for (const cell of [...row.cells].slice(1)) {
      const input = cell.firstElementChild;
      input.setAttribute("aria-label", `${row.cells[0].textContent} ${heads[cell.cellIndex].textContent}`);
      if (!input.name) continue;
      if ("number" in heads[cell.cellIndex].dataset) input.inputMode = "decimal";
      inputs.set(input.name, input);
      shownAtFirst.set(input.name, input.value);
    }
  }

  const indexOf = (box) => heads.findIndex((head) => head.dataset.column === box.dataset.column);
  function showColumn(box) {
    const index = indexOf(box);
    for (const row of table.rows) row.cells[index].hidden = !box.checked;
  }
  function reveal(input) {
    const box = boxes.find((each) => indexOf(each) === input.closest("td").cellIndex);
    if (box.checked) return;
    box.checked = true;
    showColumn(box);
  }

  // Once for a whole pasted block.
  let keeping = null;
  function keep() {
    clearTimeout(keeping);
    keeping = null;
    word.value = [...crypto.getRandomValues(new Uint32Array(3))].map((part) => part.toString(36)).join("");
    let kept = true;
    try {
      if (changes.size) localStorage.setItem(key, JSON.stringify({ values: { _save: word.value }, changes: [...changes] }));
      else localStorage.removeItem(key);
    } catch {
      kept = false;
    }
    form.toggleAttribute("data-kept", kept);
    form.querySelector("[data-draft-failed]").hidden = kept;
    document.getElementById("changed").textContent = changes.size ? words.changed.replace("{count}", changes.size) : "";
  }

  function note(input, before = changes.get(input.name)?.[0] ?? shownAtFirst.get(input.name)) {
    const changed = input.value !== shownAtFirst.get(input.name);
    if (changed) changes.set(input.name, [before, input.value]);
    else changes.delete(input.name);
    input.classList.toggle("changed", changed);
    const { column, ...checks } = heads[input.closest("td").cellIndex].dataset;
    Object.assign(input.dataset, checks);
    delete form.dataset.kept;
    keeping ??= setTimeout(keep);
  }

  function restore(saved) {
    for (const [name, [before, typed]] of saved) {
      const input = inputs.get(name);
      if (!input) continue;
      input.value = typed;
      note(input, before);
      reveal(input);
      if (input.matches("[data-number]")) recordForms.check(input);
    }
  }

  const plain = (code) => code.normalize("NFKC").trim();

  // Each line goes to the sample whose code it starts with, into the columns on show.
  function pasteByCode(event) {
    const cell = event.target.closest("td.code");
    if (!cell) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    const lines = event.clipboardData.getData("text").split(/\r?\n/).filter((line) => line.trim()).map((line) => line.split("\t"));
    const byCode = new Map();
    for (const row of rows) {
      const code = plain(row.cells[cell.cellIndex].firstElementChild.value);
      if (code) byCode.set(code, [...(byCode.get(code) ?? []), row]);
    }
    const codes = lines.map(([code]) => plain(code));
    const refuse = (sentence, some) => {
      const named = [...new Set(some)].map((code) => code || "—");
      alert(sentence.replace("{codes}", () => named.slice(0, CODES_NAMED).join(", ") + (named.length > CODES_NAMED ? "…" : "")));
    };
    const unknown = codes.filter((code) => !byCode.has(code));
    if (unknown.length) return refuse(words.unknown, unknown);
    const repeated = codes.filter((code, index) => byCode.get(code).length > 1 || codes.indexOf(code) < index);
    if (repeated.length) return refuse(words.repeated, repeated);
    const pairs = lines.flatMap(([, ...texts], index) => {
      const places = [...byCode.get(codes[index])[0].querySelectorAll("td:not([hidden]) [name]")];
      return texts.map((text, across) => [places[across], text.trim().replace(/^[/—]$/, "")]);
    });
    if (!recordForms.place(pairs)) alert(words.pasteMisfit);
  }

  function fillDown() {
    if (!focused?.value.trim()) return;
    const { cellIndex, parentElement: row } = focused.closest("td");
    const below = rows.slice(rows.indexOf(row) + 1).map((other) => other.cells[cellIndex].firstElementChild);
    for (const input of below) if (!input.value.trim()) recordForms.setValue(input, focused.value);
  }

  // The cells have no place in the request: a round has more of them than a server takes inputs.
  function send() {
    if (keeping) keep();
    payload.value = JSON.stringify(Object.fromEntries(changes));
    for (const input of inputs.values()) input.removeAttribute("name");
    setTimeout(() => inputs.forEach((input, name) => (input.name = name)));
  }

  form.addEventListener("paste", pasteByCode);
  form.addEventListener("input", ({ target }) => inputs.has(target.name) && note(target));
  form.addEventListener("change", ({ target }) => boxes.includes(target) && showColumn(target));
  form.addEventListener("focusin", ({ target }) => inputs.has(target.name) && (focused = target));
  form.addEventListener("keydown", (event) => {
    if (event.key !== "d" || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    fillDown();
  });
  form.querySelector("[data-fill-down]").addEventListener("click", fillDown);
  form.addEventListener("submit", send);
  document.addEventListener("click", (event) => {
    const input = inputs.get(event.target.dataset.cell);
    if (!input) return;
    event.preventDefault();
    input.focus();
  });
  recordForms.start(form);
  boxes.forEach(showColumn);

  const refused = JSON.parse(document.getElementById("refused").textContent);
  const notice = form.querySelector("[data-draft-restored]");
  notice.querySelector("button").addEventListener("click", () => {
    localStorage.removeItem(key);
    location.replace(location.pathname + location.search);
  });
  if (refused) {
    restore(Object.entries(refused.changes));
    for (const [name, , message] of refused.faults) {
      const input = inputs.get(name);
      if (!input || input.classList.contains("is-invalid")) continue;
      reveal(input);
      input.classList.add("is-invalid");
      input.title = message;
    }
    history.replaceState(null, ""); // so that reloading does not send it again
  } else {
    try {
      restore(JSON.parse(localStorage.getItem(key))?.changes ?? []);
    } catch {
      // Without storage there is no draft.
    }
    notice.hidden = changes.size === 0;
  }
})();
