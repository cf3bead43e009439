// The offline page's screens other than a form. Each gives a title and a body; `live` ones follow the storage.
"use strict";

field.views = (() => {
  const { h, say, button, store, editor, pack } = field;
  const STATES = ["conflict", "refused", "draft", "waiting", "sent"];
  const SENT_SHOWN = 10;
  const NAMES_SHOWN = 5;
  const link = (text, href, style = "light") => h(`a.btn.btn-${style}`, { href }, text);
  const badge = (state, text = say(state)) => h(`span.state.state-${state}`, {}, text);
  const panel = (title, ...content) => h("section.panel", {}, h("h2", {}, title), content);
  const list = (items, empty) => (items.length ? h("ul.items", {}, items) : h("p.muted", {}, empty));

  function tell(message, level = "info") {
    document.getElementById("message").replaceChildren(message ? h(`div.notice.${level}`, {}, message) : "");
    if (message) scrollTo(0, 0);
  }

  // Runs a button's work, and says why if the server or the storage does not play along.
  const attempt = (work) => async ({ target }) => {
    target.disabled = true;
    try {
      await work(target);
    } catch (error) {
      if (error instanceof field.sync.Interruption) tell(say(`cannot_${error.state}`), "error");
      else if (error instanceof field.transfer.BadFile) tell(error.message, "error");
      else field.trouble(error);
    }
    target.disabled = false;
  };

  async function sendAgain(id) {
    await store.write(async (db) => {
      const { answer, ...entry } = await db.get("entries", id);
      if (entry.state === "refused") await db.put("entries", { ...entry, state: "waiting" });
    });
    field.sync.run();
  }

  function entryLine(entry, entries) {
    const { state, answer } = entry;
    const awaited = state === "waiting" && field.sync.awaited(entry, entries);
    const href = state === "sent" ? entry.site && `#/site/${entry.site}` : `#/entry/${entry.id}`;
    const name = [entry.title, entry.label].filter(Boolean).join(" · ");
    const reason = answer && state !== "draft" && (answer.message || (answer.errors?.[0] && field.faults.worded(answer.errors[0])));
    const line = h("li", {}, href ? h("a", { href }, name) : h("span", {}, name), badge(state),
      h("span.wide.small.muted", {}, field.localTime(entry.changed),
        entry.photos?.length > 0 && ` · ${say("photo_count", { count: entry.photos.length })}`,
        awaited && ` · ${say("awaits", { name: awaited.label })}`),
      reason && h("span.wide.problem", {}, reason),
      ["refused", "conflict"].includes(state) && h("span.wide.actions", {}, link(say("correct"), href, "primary"),
        // The same values can succeed only where the server blamed none of them.
        state === "refused" && !answer?.errors?.length && button(say("send_again"), attempt(() => sendAgain(entry.id)))));
    line.dataset.state = state;
    return line;
  }

  function newButtons(site) {
    const forms = site?.forms ?? field.details.forms.filter((form) => !site || form.kind !== "site");
    const preset = site && { values: { site: String(site.id) }, labels: { site: site.label }, site: site.id };
    return h("div.choices-grid", {}, forms.map((form) => button(`＋ ${form.title}`, () => editor.begin(form, preset))));
  }

  function filePanel(unsent) {
    const picker = h("input.form-control", { type: "file", id: "queue-file" });
    picker.onchange = attempt(async () => {
      const [file] = picker.files;
      try {
        if (file) tell(await field.transfer.load(file));
      } finally {
        picker.value = "";
        field.sync.run();
      }
    });
    return panel(say("file_heading"), h("p.muted.small", {}, say("file_hint")),
      unsent.length > 0 && h("p", {}, button(say("save_file"), attempt(field.transfer.save))),
      h("label", { htmlFor: picker.id }, say("load_file")), picker);
  }

  async function otherProgrammes() {
    const [programmes, entries] = await Promise.all([store.all("programmes"), store.all("entries")]);
    const lines = programmes.filter(({ id }) => id !== field.programme).map(({ id, name }) => {
      const count = entries.filter((entry) => entry.programme === id && entry.state !== "sent").length;
      return h("li", {}, h("a", { href: `?p=${id}` }, name), say("unsent_count", { count }));
    });
    return lines.length > 0 && panel(say("other_programmes"), list(lines));
  }

  function downloadNotice() {
    if (pack.progress) return h("div.notice.info", { id: "download" }, pack.progress);
    const sites = pack.missing();
    const names = new Intl.ListFormat(document.documentElement.lang, { style: "narrow" }).format(sites.slice(0, NAMES_SHOWN).map(([, label]) => label));
    return sites.length > 0 && h("div.notice.warning", { id: "download" },
      h("p", {}, say("not_taken", { count: sites.length, names }), sites.length > NAMES_SHOWN && "…"),
      h("div.actions", {}, button(say("take_rest"), attempt(() => pack.takeSites(sites, () => tell())), "primary"),
        button(say("forget_rest"), pack.forgetMissing)));
  }

  async function home() {
    const [entries, sites] = await Promise.all([store.entries(), store.sites()]);
    const unsent = STATES.slice(0, -1).flatMap((state) => entries.filter((entry) => entry.state === state));
    const sent = entries.filter((entry) => entry.state === "sent");
    const lines = (some) => some.map((entry) => entryLine(entry, entries));
    const siteLine = (site) =>
      h("li", {}, h("a", { href: `#/site/${site.id}` }, site.label), site.status !== "clear" && badge(site.status));
    const along = panel(say("sites_along"), list(sites.map(siteLine), say("no_sites")),
      h("div.actions", {}, link(say("take_sites"), "#/take", sites.length ? "light" : "primary"),
        sites.length > 0 && [link(say("map"), "#/map"), button(say("refresh"), attempt(async () => {
          await pack.refresh(true);
          tell(say("refreshed"));
        }))]));
    const body = [
      downloadNotice(),
      sites.length === 0 && along,
      panel(say("new_record"), newButtons()),
      sites.length > 0 && h("p", {}, link(say("scan"), "#/scan")),
      panel(say("on_this_phone"), list(lines(unsent), say("nothing_waiting")),
        unsent.some((entry) => entry.state === "waiting") && button(say("send_now"), field.sync.run, "primary")),
      sites.length > 0 && along,
      sent.length > 0 && panel(say("sent"), list(lines(sent.slice(0, SENT_SHOWN))),
        sent.length > SENT_SHOWN && link(say("all_sent"), "#/sent")),
      filePanel(unsent),
      await otherProgrammes(),
    ];
    return { title: say("title"), body, live: true };
  }

  async function sent() {
    const entries = (await store.entries()).filter((entry) => entry.state === "sent");
    return { title: say("sent"), body: h("div.panel", {}, list(entries.map((e) => entryLine(e, [])), "—")), live: true };
  }

  const recordLine = (record) =>
    h("li.record", {}, h("a", { href: record.url }, `${record.kindName} · ${record.label}`),
      record.state && badge("plain", record.state),
      record.reason && h("span.wide.caution", {}, record.reason),
      h("span.wide.actions", {}, record.forms.map((form) => button(form.title, () => editor.begin(form, { label: record.label, site: record.site })))));

  function targetLine(target, unsent) {
    const counts = ({ form, values, saves }) =>
      form.kind === target.kind && !form.record && saves.length && Number((values.date || values.year || "").slice(0, 4)) === target.year;
    const count = unsent.filter(counts).length;
    return h("li", {}, h("span", {}, `${target.title} · ${target.round}`),
      h("span.wide.small.muted", {}, say("target", target), count > 0 && ` · ${say("target_unsent", { count })}`));
  }

  const degrees = (value) => `${Number(value.toFixed(6))}°`;

  // `only` narrows it to the record whose label was scanned.
  async function site(id, only) {
    const found = (await store.sites()).find((each) => String(each.id) === id);
    if (!found) return null;
    const task = ({ title, when, status }) => h("li", {}, h("span", {}, title), badge(status), h("span.wide.small.muted", {}, when));
    const scanned = found.records.filter((record) => record.uuid === only);
    const entries = await store.entries();
    const here = ({ values, site: at }) => [id, found.uuid].includes(values.site ?? String(at));
    const unsent = entries.filter((entry) => entry.state !== "sent" && here(entry));
    const body = [
      scanned.length > 0 && panel(say("scanned"), list(scanned.map(recordLine))),
      found.due.length > 0 && panel(say("due_here"), list(found.due.map(task))),
      found.targets?.length > 0 && panel(say("targets"), list(found.targets.map((target) => targetLine(target, unsent)))),
      panel(say("new_record"), newButtons(found)),
      found.points?.length > 0 && panel(say("points"), list(field.walk.lines(found, entries))),
      unsent.length > 0 && panel(say("on_this_phone"), list(unsent.map((entry) => entryLine(entry, entries)))),
      panel(say("open_records"), list(found.records.map(recordLine), "—")),
      h("p.muted.small", {}, found.latitude !== null && `${degrees(found.latitude)}, ${degrees(found.longitude)} · `,
        found.taken > 0 && say("taken_at", { time: field.localTime(found.taken) })),
      button(say("leave_site"), attempt(async () => {
        await pack.leaveSite(found.id);
        location.hash = "/";
      })),
    ];
    return { title: found.label, body, live: true };
  }

  async function take() {
    const words = h("input.form-control", { type: "search", id: "site-search" });
    const due = h("input", { type: "checkbox" });
    const results = h("div");
    async function search() {
      const { count, sites } = await pack.search({ q: words.value, ...(due.checked && { due: 1 }) });
      const held = new Set((await store.sites()).map(({ id }) => id));
      const slots = new Map(sites.map(({ id }) => [id, h("span")]));
      const tick = (id) => slots.get(id)?.replaceChildren(badge("sent", say("taken")));
      for (const [id, slot] of slots) {
        slot.append(held.has(id) ? badge("sent", say("taken")) : button(say("take"), attempt(() => pack.takeSite(id).then(() => tick(id)))));
      }
      const takeAll = attempt(async (target) => {
        const caption = target.textContent;
        await pack.takeSites(sites.map(({ id, label }) => [id, label]), (done) => {
          tick(done);
          target.textContent = pack.progress;
        }).finally(() => (target.textContent = caption));
        if (target.isConnected) location.hash = "/";
      });
      results.replaceChildren(h("div", {},
        sites.length > 0 && h("p", {}, button(say("take_all", { count: sites.length }), takeAll, "primary")),
        count > sites.length && h("p.muted.small", {}, say("narrow", { count })),
        list(sites.map((each) => h("li", {}, h("span", {}, each.label, " ", each.status !== "clear" && badge(each.status)), slots.get(each.id))), say("none_found"))));
    }
    const go = h("button.btn.btn-light", {}, say("search"));
    const form = h("form.filters", { role: "search" }, h("div", {}, h("label", { htmlFor: words.id }, say("site_words")), words),
      go, h("label.tick", {}, due, say("only_due")));
    const run = () => attempt(search)({ target: go });
    due.onchange = run;
    form.onsubmit = (event) => {
      event.preventDefault();
      run();
    };
    return { title: say("take_sites"), body: h("div.panel", {}, form, results), shown: run };
  }

  async function map() {
    const sites = (await store.sites()).filter((each) => each.latitude !== null);
    const element = h("div.site-map", { role: "region", ariaLabel: say("map") });
    const statuses = ["overdue", "due", "upcoming", "clear"];
    const legend = h("ul.legend", {}, statuses.map((status) => h("li", {}, h(`span.dot.dot-${status}`), say(status))));
    const points = sites.map((each) => ({ ...each, url: `#/site/${each.id}`, note: say(each.status) }));
    points.sort((a, b) => statuses.indexOf(b.status) - statuses.indexOf(a.status));
    const words = Object.fromEntries(["zoom_in", "zoom_out", "my_position", "no_position"].map((key) => [key, say(key)]));
    return { title: say("map"), body: [legend, element], shown: () => siteMap(element, words).show(points) };
  }

  return { home, sent, site, take, map, tell, attempt, link, STATES };
})();
