// What is wrong with an entry: what the phone can tell before saving, and what the server answered.
"use strict";

field.faults = (() => {
  const { h, say, button, store } = field;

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

  // The first input that is missing or impossible. Rules across inputs are the server's to check.
  function firstFault(form) {
    const counted = (input) => !input.closest("tr")?.querySelector(".remove :checked");
    const faults = [...form.querySelectorAll("[name]:enabled")].filter(counted).filter((input) => {
      unmark({ target: input });
      if (input.matches("[data-number]") && !recordForms.check(input)) return true;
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
    return others.some(([kind, inputs]) => kind === entry.form.kind && identity(inputs) === wanted);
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
      errors.length > 0 && h("ul", {}, errors.map(([, label, text]) => h("li", {}, label ? `${label}: ${text}` : text))),
      differences.length > 0 && [bothSides(differences, form), h("p", {}, say("merged"))]);
  }

  return { unmark, firstFault, repeats, explain };
})();
