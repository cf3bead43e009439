// One entry in the server's own form. Every keystroke is written as a draft; saving puts it in the queue.
"use strict";

field.editor = (() => {
  const { h, say, button, store } = field;
  const { recheck, firstFault, repeats, explain } = field.faults;
  const begun = new Map(); // entries not yet typed in, which are not worth keeping
  let open = null;

  // Go to a fresh entry, or to the unsent one that is already changing this record through this form.
  async function begin(form, { values = {}, labels = {}, label = "", site } = {}) {
    const same = (other) => ["kind", "step", "record"].every((key) => other.form?.[key] === form[key]);
    let entry = form.record && (await store.entries()).find(same);
    if (!entry) {
      entry = { id: field.uuid(), programme: field.programme, form, title: form.title, label, site, photos: [], saves: [], edits: 0 };
      begun.set(entry.id, { ...entry, state: "draft", preset: { values, labels } });
    }
    location.hash = `/entry/${entry.id}`;
  }

  async function offerRecords(form, entry) {
    const [sites, entries] = await Promise.all([store.sites(), store.entries()]);
    for (const select of form.querySelectorAll("select[data-choose]")) {
      const kind = select.dataset.choose;
      const isNew = (other) => other.id !== entry.id && other.saves.length && other.form?.kind === kind && !other.form.record;
      const offered = [
        ...(kind === "site" ? sites : []).map((site) => [site.label, String(site.id)]),
        ...entries.filter(isNew).map((other) => [other.label, other.id]),
      ];
      for (const [text, value] of offered) {
        if (![...select.options].some((option) => option.value === value)) select.add(new Option(text, value));
      }
    }
  }

  function useDefaults(form, preset) {
    const today = field.localTime().slice(0, 10);
    for (const input of form.querySelectorAll("[data-today]")) {
      input.value = input.dataset.today === "year" ? today.slice(0, 4) : today;
    }
    recordForms.amend(form, preset);
  }

  function describe(form, { values, labels }) {
    const names = [...form.querySelectorAll(".field select[data-choose], .field input[name]:not([data-number]):not([type=checkbox])")];
    return names.map(({ name }) => labels[name] ?? values[name]).filter(Boolean).slice(0, 3).join(" · ");
  }

  // Returns `keep`, which writes the form as it stands and says whether that worked.
  function writer(session, form) {
    const { entry, fresh, dropped } = session;
    const editor = field.uuid();
    const found = entry.editor;
    return async function keep(state = "draft") {
      const typed = recordForms.read(form);
      Object.assign(entry, typed, { state, editor, edits: entry.edits + 1, changed: Date.now() });
      if (entry.form.step === "new") entry.label = describe(form, typed);
      const edit = entry.edits;
      session.unkept = true;
      delete form.dataset.kept;
      try {
        const written = await store.write(async (db) => {
          const stored = await db.get("entries", entry.id);
          if (stored && ![editor, found].includes(stored.editor)) return null;
          const photos = [...fresh.values()];
          for (const photo of photos) await db.put("photos", photo);
          for (const name of [...dropped]) await db.remove("photos", name);
          await db.put("entries", entry);
          return photos;
        });
        if (!written) throw Object.assign(new Error(), { name: "", reason: "other_window" });
        for (const { name } of written) fresh.delete(name);
      } catch (error) {
        session.failed = true;
        field.alarm(say(error.reason ?? "save_failed"), error);
        return false;
      }
      begun.delete(entry.id);
      if (edit === entry.edits) {
        session.unkept = session.failed = false;
        form.dataset.kept = "";
        field.alarm();
        field.changed();
      }
      return true;
    };
  }

  async function discard(entry) {
    if (!confirm(say(entry.saves.length ? "discard_saved" : "discard_draft"))) return;
    await store.write(async (db) => {
      for (const name of entry.photos) await db.remove("photos", name);
      await db.remove("entries", entry.id);
    });
    close();
    location.hash = "/";
  }

  // The next record is usually at the same site.
  function another(entry, form) {
    const names = [...form.querySelectorAll("select[data-choose]")].map((select) => select.name);
    const values = Object.fromEntries(names.map((name) => [name, entry.values[name]]));
    return begin(entry.form, { values, labels: entry.labels, site: entry.site });
  }

  async function load(id) {
    const entry = (await store.get("entries", id)) ?? begun.get(id);
    if (!entry || entry.state === "sent" || entry.programme !== field.programme) return null;
    // The server has laid these values over the record as it now is. Typing or saving accepts that.
    const { form, values, ...answer } = entry.answer ?? {};
    if (form) Object.assign(entry, { form, values, answer });
    if (!entry.form.html) entry.form = { ...(await field.pack.formFor(entry.form)), ...entry.form };
    return entry;
  }

  async function build(entry, preset) {
    const body = h("div", { innerHTML: entry.form.html });
    const form = body.querySelector("form");
    form.querySelectorAll("[name^=_], .save-bar").forEach((part) => part.remove());
    form.dataset.kept = "";
    await offerRecords(form, entry);
    recordForms.start(form);
    if (preset) useDefaults(form, preset);
    else recordForms.fill(form, entry);
    form.toggleAttribute("data-restored", !preset);
    if (entry.answer) form.prepend(explain(entry.answer, form));
    for (const extension of recordForms.extensions) extension(form);
    return { body, form };
  }

  // Does off the screen all that opening and typing would, and returns the draft that would be kept.
  async function rehearse(entry) {
    const { form } = await build(entry, { values: {}, labels: {} });
    const typed = recordForms.read(form);
    recordForms.fill(form, typed);
    form.querySelector(".field input").dispatchEvent(new Event("change", { bubbles: true }));
    firstFault(form);
    return { ...typed, label: describe(form, typed) };
  }

  async function view(id) {
    const loaded = await load(id);
    if (!loaded) return null;
    const { preset, ...entry } = loaded;
    const { body, form } = await build(entry, preset);
    // While it is being saved, the form takes no further taps or keys.
    const busy = () => form.classList.contains("busy");
    form.addEventListener("keydown", (event) => busy() && event.preventDefault(), true);
    const session = { entry, form, fresh: new Map(), dropped: new Set() };
    const keep = writer(session, form);
    const input = form.querySelector("[type=file][data-max-mb]");
    const photosRead = input ? field.photos.attach(input, { ...session, keep }) : () => {};
    // Looking at a waiting entry, without changing a value, must not take it out of the queue.
    let seen = JSON.stringify(recordForms.read(form).values);
    function keepIfChanged() {
      const before = seen;
      seen = JSON.stringify(recordForms.read(form).values);
      if (seen !== before && !busy()) keep();
    }
    for (const type of ["input", "change"]) form.addEventListener(type, keepIfChanged);
    form.addEventListener("change", recheck);
    form.addEventListener("submit", async (event) => {
      event.preventDefault();
      await photosRead();
      const fault = firstFault(form);
      if (fault) return fault.focus();
      if (busy()) return;
      form.classList.add("busy");
      if ((await repeats(entry, recordForms.read(form).values)) && !confirm(say("repeated"))) return form.classList.remove("busy");
      entry.saves.push(field.uuid().slice(-12));
      delete entry.answer;
      const kept = await keep("waiting");
      if (!kept) return form.classList.remove("busy");
      field.sync.run();
      field.farewell = say("saved_here", { name: [entry.title, entry.label].filter(Boolean).join(" · ") });
      if (event.submitter?.id === "another") await another(entry, form);
      else location.hash = entry.site ? `/site/${entry.site}` : "/";
    });
    form.append(
      h("div.save-bar.actions", {},
        h("button.btn.btn-primary", { id: "save" }, say("save")),
        !entry.form.record && h("button.btn.btn-light", { id: "another" }, say("save_another"))),
    );
    body.append(h("p.mt-3", {}, button(say("discard"), () => discard(entry), "outline-danger")));
    const title = entry.form.record ? `${entry.form.title} · ${entry.label}` : entry.title;
    return { title, body, shown: () => (open = session) };
  }

  function close() {
    if (open) open.form.dataset.kept = "";
    if (open?.failed) field.alarm();
    open = null;
  }

  return {
    begin,
    view,
    rehearse,
    close,
    failed: () => open?.failed && open.entry.id,
    unkept: () => (open?.unkept ? { entry: open.entry, photos: open.fresh } : null),
  };
})();
