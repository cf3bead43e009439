// Record forms: range checks while typing, grid keys and pasting, added rows, long drop-downs.
// Ranges and wording come from the server, in data attributes.
"use strict";

window.recordForms = (() => {
  const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

  function within(value, { low, high, low_open, high_open }) {
    if (low !== null && (value < low || (low_open && value === low))) return false;
    return high === null || !(value > high || (high_open && value === high));
  }

  // Returns [level, message], or null when the value is fine.
  function judge(input) {
    const words = input.form.dataset;
    const text = input.value.normalize("NFKC").replace(/[−–—﹣]/g, "-").replace("。", ".").trim();
    if (!text) return null;
    if (!NUMBER.test(text)) return input.dataset.freeForm ? null : ["problem", words.notNumber];
    for (const [name, level] of [["limits", "problem"], ["usual", "caution"]]) {
      const range = input.dataset[name] && JSON.parse(input.dataset[name]);
      if (range && !within(Number(text), range)) return [level, `${words[name]} ${range.text}`];
    }
    return null;
  }

  // Shows the verdict beside the input, and returns whether the value is possible.
  function check(input) {
    const holder = input.closest(".field, td");
    const verdict = judge(input);
    holder.querySelectorAll(".problem, .caution").forEach((old) => old.remove());
    input.classList.toggle("is-invalid", verdict?.[0] === "problem");
    input.classList.toggle("is-unusual", verdict?.[0] === "caution");
    if (verdict) {
      const line = Object.assign(document.createElement("div"), { className: verdict[0], textContent: verdict[1] });
      line.setAttribute("role", "status");
      holder.append(line);
    }
    return verdict?.[0] !== "problem";
  }

  function setValue(input, value) {
    input.value = value;
    for (const type of ["input", "change"]) input.dispatchEvent(new Event(type, { bubbles: true }));
  }

  const control = (cell) => cell?.querySelector(".form-control:enabled, .form-select:enabled");

  // The cells that a row shows from this column on. A grid may hide the columns that are not in use.
  const shownFrom = (row, index) => [...(row?.cells ?? [])].slice(index).filter((cell) => !cell.hidden);

  function moveInGrid(event) {
    const cell = event.target.closest(".grid td");
    const step = { Enter: event.shiftKey ? -1 : 1, ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!cell || event.isComposing || !event.target.matches("input[type=text]")) return;
    const rows = [...cell.closest("tbody").rows];
    let targets = [];
    if (step) {
      const here = rows.indexOf(cell.parentElement);
      const column = (index) => rows.map((row) => row.cells[index]);
      targets = step > 0 ? column(cell.cellIndex).slice(here + 1) : column(cell.cellIndex).slice(0, here).reverse();
      if (event.key === "Enter" && step > 0) targets.push(...rows.map((row) => shownFrom(row, cell.cellIndex)[1]));
      event.preventDefault();
    } else if (event.key === "ArrowRight" && event.target.selectionEnd === event.target.value.length) {
      targets = [...cell.parentElement.cells].slice(cell.cellIndex + 1);
    } else if (event.key === "ArrowLeft" && event.target.selectionStart === 0) {
      targets = [...cell.parentElement.cells].slice(0, cell.cellIndex).reverse();
    }
    const next = targets.map(control).find((input) => input?.offsetParent);
    if (!next) return;
    event.preventDefault();
    next.focus();
    next.select?.();
  }

  // A block is pasted whole or not at all, so that no value is dropped unseen.
  function pasteBlock(event) {
    const cell = event.target.closest(".grid td");
    const text = event.clipboardData.getData("text").replace(/\r?\n$/, "");
    if (!cell || !/[\t\n]/.test(text)) return;
    event.preventDefault();
    const lines = text.split(/\r?\n/).map((line) => line.split("\t"));
    const unfold = cell.closest("[data-optional]")?.querySelector("[data-unfold]:not(:checked)");
    const room = shownFrom(cell.parentElement, cell.cellIndex).length;
    if (lines.some((line) => line.slice(room).join("").trim())) unfold?.click();
    const rows = [...cell.closest("tbody").rows];
    const top = rows.indexOf(cell.parentElement);
    const pairs = lines.flatMap((line, down) =>
      line.map((value, across) => [
        control(shownFrom(rows[top + down], cell.cellIndex)[across]),
        value.trim().replace(/^[/—]$/, ""),
      ]),
    );
    if (!place(pairs)) alert(event.target.form.dataset.pasteMisfit);
  }

  // Puts each [input, text] in, or none of them if a text has no place. A drop-down takes the words of an option.
  function place(pairs) {
    const valueFor = (input, text) => {
      if (!input || input.readOnly) return undefined;
      return input.options && text ? [...input.options].find((option) => option.text === text)?.value : text;
    };
    if (pairs.some(([input, text]) => text && valueFor(input, text) === undefined)) return false;
    for (const [input, text] of pairs) if (input && !input.readOnly) setValue(input, valueFor(input, text));
    return true;
  }

  // A grid's optional columns show when they are asked for, and always while they hold a value or an error.
  function foldColumns(root) {
    for (const grid of root.querySelectorAll("[data-optional]")) {
      const unfold = grid.querySelector("[data-unfold]");
      const inputs = grid.dataset.optional.split(" ").flatMap((name) => [...grid.querySelectorAll(`[name$="-${name}"]`)]);
      unfold.disabled = inputs.some((input) => input.value.trim() || input.classList.contains("is-invalid"));
      unfold.checked ||= unfold.disabled;
      unfold.parentElement.hidden = false;
      for (const index of new Set(inputs.map((input) => input.closest("td").cellIndex))) {
        for (const row of grid.querySelector("table").rows) row.cells[index].hidden = !unfold.checked;
      }
    }
  }

  function markRemoved(root) {
    for (const box of root.querySelectorAll(".grid .remove input")) box.closest("tr").classList.toggle("removed", box.checked);
  }

  function addRow(grid, key = `n${Date.now().toString(36)}${Math.random().toString(36).slice(2, 6)}`) {
    const body = grid.querySelector("tbody");
    body.insertAdjacentHTML("beforeend", grid.querySelector("template").innerHTML.replaceAll("__key__", key));
    enhance(body.lastElementChild);
    return body.lastElementChild;
  }

  // Phones' decimal keypads have no minus key.
  function addSignButton(input) {
    const button = Object.assign(document.createElement("button"), { type: "button", textContent: "±", tabIndex: -1 });
    button.className = "btn btn-light";
    button.setAttribute("aria-label", input.form.dataset.changeSign);
    button.addEventListener("click", () => {
      setValue(input, /^\s*[-−]/.test(input.value) ? input.value.trim().slice(1) : `-${input.value.trim()}`);
      input.focus();
    });
    const pair = Object.assign(document.createElement("div"), { className: "signed" });
    input.replaceWith(pair);
    pair.append(input, button);
  }

  function addSearchBox(select) {
    const options = [...select.options];
    const box = Object.assign(document.createElement("input"), { type: "search", className: "form-control mb-1" });
    box.placeholder = select.form.dataset.narrow;
    box.setAttribute("aria-label", box.placeholder);
    box.addEventListener("input", () => {
      const wanted = box.value.trim().toLowerCase();
      const chosen = select.value;
      const keep = (option) => !option.value || option.value === chosen || option.text.toLowerCase().includes(wanted);
      select.replaceChildren(...options.filter(keep));
      select.value = chosen;
    });
    box.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || event.isComposing) return;
      event.preventDefault(); // it would save the form with the earlier choice
      select.focus();
    });
    select.before(box);
  }

  const isData = (input) => input.name && !input.disabled && !input.matches("button, [type=file], [name=csrfmiddlewaretoken]");

  // What the form holds: input name → text, or a list for a multiple choice. `labels` words the chosen options.
  function read(form) {
    const inputs = [...form.elements].filter(isData);
    const values = {};
    const labels = {};
    for (const input of inputs) {
      const { name, type, checked, value } = input;
      if (input.multiple) values[name] = [...input.selectedOptions].map((option) => option.value);
      else if (type === "checkbox" && form.elements[name].length) (values[name] ??= []).push(...(checked ? [value] : []));
      else if (type === "checkbox" || type === "radio") values[name] = checked ? value : (values[name] ?? "");
      else values[name] = value;
      if (type === "select-one" && value) labels[name] = input.selectedOptions[0].text;
    }
    return { values, labels };
  }

  // Puts back what `read` took, with the rows that had been added.
  function fill(form, { values, labels = {} }) {
    for (const grid of [...form.querySelectorAll("[data-rows]")].filter((each) => each.querySelector("template"))) {
      const keyOf = (name) => (name.startsWith(`${grid.dataset.rows}-`) ? name.split("-").slice(-2)[0] : null);
      const wanted = new Set(Object.keys(values).map(keyOf).filter((key) => /^\w+$/.test(key ?? "")));
      const body = grid.querySelector("tbody");
      const rows = new Map([...body.rows].map((row) => [keyOf(row.querySelector("[name]").name), row]));
      for (const [key, row] of rows) if (!wanted.has(key) && !/^\d+$/.test(key)) row.remove();
      for (const key of wanted) body.append(rows.get(key) ?? addRow(grid, key));
    }
    for (const input of [...form.elements].filter((input) => isData(input) && input.name in values)) {
      const value = values[input.name];
      const chosen = [value].flat();
      if (input.multiple) for (const option of input.options) option.selected = chosen.includes(option.value);
      else if (input.matches("[type=checkbox], [type=radio]")) input.checked = chosen.includes(input.value);
      else {
        if (input.options && value && ![...input.options].some((option) => option.value === value)) {
          input.add(new Option(labels[input.name] ?? value, value));
        }
        input.value = value;
      }
      if (input.matches("[data-number]")) check(input);
      if (input.closest("details.fold") && [value].flat().some(Boolean)) input.closest("details").open = true;
    }
    foldColumns(form);
    markRemoved(form);
  }

  // Sets some inputs, and keeps the rest with their rows.
  const amend = (form, { values, labels }) => fill(form, { values: { ...read(form).values, ...values }, labels });

  function enhance(root) {
    window.positions.enhance(root);
    for (const input of root.querySelectorAll(".grid td :disabled")) input.closest("td").classList.add("unused");
    if (matchMedia("(pointer: coarse)").matches) root.querySelectorAll("input[data-signed]:enabled").forEach(addSignButton);
    root.querySelectorAll("input[data-number]:not(.is-invalid)").forEach(check);
    for (const select of root.querySelectorAll(".field select")) if (select.options.length > 30) addSearchBox(select);
  }

  // Only files need multipart, which wraps each input in a hundred bytes and is slower for the server to read.
  function chooseEncoding({ target: form }) {
    const withFiles = [...form.querySelectorAll("[type=file]")].some((input) => input.files.length);
    form.setAttribute("enctype", withFiles ? "multipart/form-data" : "application/x-www-form-urlencoded");
  }

  // Pressing a button leaves the input, whose `change` may add or clear a message and so move the button from under
  // the pointer. That event therefore waits for the release, which still comes before the click.
  let held = null;
  function holdChange(event) {
    if (!held) return;
    held.push(event.target);
    event.stopImmediatePropagation();
  }
  function releaseChanges() {
    const inputs = held ?? [];
    held = null;
    for (const input of inputs) input.dispatchEvent(new Event("change", { bubbles: true }));
  }
  addEventListener("mousedown", ({ target }) => {
    releaseChanges();
    if (target.closest("a, button, label, summary, [type=checkbox], [type=radio], [type=file]")) held = [];
  }, true);
  addEventListener("change", holdChange, true);
  for (const type of ["mouseup", "dragstart", "contextmenu", "keydown", "submit"]) addEventListener(type, releaseChanges, true);

  function start(form) {
    enhance(form);
    foldColumns(form);
    markRemoved(form);
    form.addEventListener("change", ({ target }) => {
      if (target.closest("[data-optional]")) foldColumns(form);
      if (target.closest(".remove")) markRemoved(form);
    });
    form.addEventListener("submit", chooseEncoding);
    form.addEventListener("change", ({ target }) => target.matches("[data-number]") && check(target));
    form.addEventListener("keydown", moveInGrid);
    form.addEventListener("paste", pasteBlock);
    form.addEventListener("click", ({ target }) => {
      if (target.matches("[data-add-row]")) addRow(target.closest("[data-rows]")).querySelector("input, select").focus();
      if (target.matches("[data-use-for]")) setValue(form.elements[target.dataset.useFor], target.dataset.value);
    });
    let unsaved = "bound" in form.dataset;
    form.addEventListener("input", () => (unsaved = true));
    form.addEventListener("submit", () => (unsaved = false));
    // A form whose draft is kept on the device sets data-kept.
    addEventListener("beforeunload", (event) => unsaved && form.isConnected && !("kept" in form.dataset) && event.preventDefault());
  }

  // An app's own behaviour for a form. The offline page, which makes forms later, runs `extensions` itself,
  // and answers `lookUp` from what was taken along.
  const extensions = [];
  function extend(extension) {
    extensions.push(extension);
    document.querySelectorAll("form[data-record-form]").forEach(extension);
  }
  const lookUp = async (url) => (await fetch(url)).json();

  document.querySelectorAll("form[data-record-form]").forEach(start);
  return { check, addRow, place, markRemoved, setValue, read, fill, amend, start, extend, extensions, lookUp };
})();
