// What is wrong with an entry: what the phone can tell before saving, and what the server answered.
"use strict";

field.faults = (() => {
  const { h, say, button, store } = field;
  const DAY_MS = 86400000;

  function mark(form, name, message) {
    const input = form.elements[name];
    if (!input?.closest?.(".field, td")) return;
    input.classList.add("is-invalid");
    input.closest(".field, td").append(h("div.problem", {}, message));
  }

  function unmark({ target }) {
    if (!target.matches(".is-invalid:not([data-number])")) return;
    target.classList.remove("is-invalid");
    target.closest(".field, td").querySelectorAll(".problem").forEach((old) => old.remove());
  }

  // With the server's day of grace for time zones. Returns whether the date is possible.
  function checkDate(input) {
    const future = input.matches("[data-past]") && input.valueAsNumber > Date.parse(field.localTime().slice(0, 10)) + DAY_MS;
    if (future) mark(input.form, input.name, say("future", { date: input.value }));
    return !future;
  }

  function recheck(event) {
    unmark(event);
    checkDate(event.target);
  }

  const worded = ([, label, text]) => (label ? say("labelled", { label, text }) : text);

  // The first input that is missing or impossible. Rules across inputs are the server's to check.
  function firstFault(form) {
    const counted = (input) => !input.closest("tr")?.querySelector(".remove :checked");
    const faults = [...form.querySelectorAll("[name]:enabled")].filter(counted).filter((input) => {
      unmark({ target: input });
      if (input.matches("[data-number]") && !recordForms.check(input)) return true;
      if (!checkDate(input)) return true;
      const missing = (input.required && !input.value.trim()) || input.validity.badInput;
      if (missing) mark(form, input.name, say("required"));
      return missing;
    });
    return faults[0];
  }

  // What the server lets only one record of a kind have: a point at a site in a year, or a code.
  function identity({ site, point, date, year, code }) {
    return point ? [site, point.trim(), (date || year || "").slice(0, 4)].join() : code?.trim();
  }

  const bagsOf = (values) =>
    Object.keys(values)
      .filter((name) => name.endsWith("-sample_code") && !values[name.replace(/sample_code$/, "remove")])
      .map((name) => values[name].trim())
      .filter(Boolean);

  // A repeated number is best put right on the spot, before the bags are labelled with it.
  async function repeats(entry, values) {
    const wanted = entry.form.step === "new" && identity(values);
    if (!wanted) return false;
    const [entries, sites] = await Promise.all([store.entries(), store.sites()]).catch(() => [[], []]);
    const queued = entries.filter((other) => other.id !== entry.id && other.state !== "sent" && other.saves.length);
    const held = sites.flatMap((site) => site.records).filter((record) => record.uuid !== entry.id);
    const others = [
      ...queued.map((other) => [other.form.kind, other.values]),
      ...held.flatMap((record) => record.forms.map((form) => [form.kind, form.base])),
    ];
    const bags = bagsOf(values);
    const clashes = (inputs) => identity(inputs) === wanted || bagsOf(inputs).some((bag) => bags.includes(bag));
    return new Set(bags).size < bags.length || others.some(([kind, inputs]) => kind === entry.form.kind && clashes(inputs));
  }

  function bothSides(differences, form) {
    const useTheirs = ({ name, stored }) => {
      recordForms.amend(form, { values: { [name]: stored } });
      form.dispatchEvent(new Event("input"));
    };
    const item = (difference) =>
      h("li", {}, h("strong.wide", {}, difference.label),
        h("span.wide", {}, say("theirs", { value: difference.stored_text || "—" })),
        h("span", {}, difference.clash ? say("mine", { value: difference.typed_text || "—" }) : say("taken_over")),
        difference.clash && button(say("use_theirs"), ({ target }) => {
          useTheirs(difference);
          target.replaceWith(h("span", { role: "status" }, say("taken_over")));
        }));
    return h("ul.items", { id: "differences" }, differences.map(item));
  }

  // The server's answer as a notice, with each input that it names marked.
  function explain({ status, message, errors = [], differences = [] }, form) {
    for (const [name, , text] of errors) mark(form, name, text);
    return h(`div.notice.${status === "conflict" ? "warning" : "error"}`, { role: "alert" },
      h("h2", {}, say(`${status}_heading`)),
      message && h("p", {}, message),
      errors.length > 0 && h("ul", {}, errors.map((error) => h("li", {}, worded(error)))),
      differences.length > 0 && [bothSides(differences, form), h("p", {}, say("merged"))]);
  }

  return { recheck, worded, firstFault, repeats, explain };
})();
