// Sends the waiting entries. One leaves the queue only when the server's answer names its id and its last save.
"use strict";

field.sync = (() => {
  const { store, say } = field;
  const RETRY_MS = [2000, 5000, 15000, 30000];
  const SLOWEST_BYTES_PER_MS = 4;
  const KEEP_SENT_MS = 30 * 86400000;
  let running = false;
  let again = false;
  let failures = 0;
  let timer;
  const lastSave = ({ saves }) => saves[saves.length - 1];

  // `state` is one of: offline, login, denied, trouble.
  class Interruption extends Error {
    constructor(state, message = "") {
      super(message);
      this.state = state;
    }
  }

  // A JSON answer from our server, or an Interruption. A hotel's login page is no answer.
  async function ask(url, options = {}, patience = 30000) {
    const controller = new AbortController();
    const limit = setTimeout(() => controller.abort(), patience);
    let reply, answer;
    try {
      reply = await fetch(url, { redirect: "manual", cache: "no-store", signal: controller.signal, ...options });
      answer = await reply.json().catch(() => null);
    } catch {
      throw new Interruption("offline");
    } finally {
      clearTimeout(limit);
    }
    if (reply.type === "opaqueredirect" || reply.status === 401) throw new Interruption("login");
    if (reply.ok && !answer) throw new Interruption("offline");
    if (reply.ok && "owner" in answer && answer.owner !== field.owner) throw new Interruption("login");
    if (reply.ok) return answer;
    const state = [403, 404].includes(reply.status) ? "denied" : "trouble";
    throw Object.assign(new Interruption(state, answer?.message), { status: reply.status });
  }

  // A photograph's bytes, or null if the server no longer has it.
  async function fetchPhoto(url, patience = 60000) {
    const controller = new AbortController();
    const limit = setTimeout(() => controller.abort(), patience);
    try {
      const reply = await fetch(url, { redirect: "manual", cache: "no-store", signal: controller.signal });
      if (reply.status === 404) return null;
      if (reply.headers.get("Content-Type") === "image/jpeg") return await reply.arrayBuffer();
    } catch {
      // Reported below.
    } finally {
      clearTimeout(limit);
    }
    throw new Interruption("offline");
  }

  async function token() {
    const answer = await ask("/csrf/", {}, 15000);
    if (!answer.user || field.currentUser() !== field.owner) throw new Interruption("login");
    return answer.token;
  }

  async function post(entry, csrf) {
    const { kind, step, record, version, base } = entry.form;
    const { id, saves, values, photos } = entry;
    const body = new FormData();
    body.set("owner", field.owner);
    body.set("entry", JSON.stringify({ format: 1, id, saves, kind, step, record, version, base, values, photos }));
    let size = 0;
    for (const name of photos) {
      const photo = await store.get("photos", name);
      if (photo) body.append("photos", new Blob([photo.bytes], { type: photo.type }), name);
      size += photo?.bytes.byteLength ?? 0;
    }
    const options = { method: "POST", body, headers: { "X-CSRFToken": csrf } };
    try {
      return await ask(`/p/${entry.programme}/field/entries/`, options, 60000 + size / SLOWEST_BYTES_PER_MS);
    } catch (error) {
      const reason = { 400: "unreadable", 413: "too_large" }[error.status];
      if (!reason) throw error;
      return { id, save: lastSave(entry), status: "refused", message: say(reason) };
    }
  }

  async function shelve(db, programme, { site, record }) {
    const held = { programme, due: [], records: [], status: "clear", taken: 0, ...(await db.get("sites", site.id)), ...site };
    held.records = [record, ...held.records.filter((other) => other.uuid !== record.uuid)];
    await db.put("sites", held);
  }

  function settle(sent, answer) {
    if (answer.id !== sent.id || answer.save !== lastSave(sent)) throw new Interruption("offline");
    const stored = answer.status === "stored";
    return store.write(async (db) => {
      if (stored && answer.record) await shelve(db, sent.programme, answer);
      const entry = await db.get("entries", sent.id);
      // Corrected while it was on its way: the correction is still to be sent.
      if (entry?.state !== "waiting" || lastSave(entry) !== answer.save) return;
      if (!stored) return db.put("entries", { ...entry, state: answer.status, answer });
      for (const name of entry.photos) await db.remove("photos", name);
      const { id, programme, title, saves, edits, editor } = entry;
      const { label = entry.label, url, site } = answer.record ?? {};
      await db.put("entries", { id, programme, title, saves, edits, editor, label, url, site, state: "sent", changed: Date.now() });
    });
  }

  // The unsent new record, such as a site, that this entry points to.
  function awaited(entry, entries) {
    const named = Object.values(entry.values).flat();
    return entries.find((other) => other.state !== "sent" && other.form.step === "new" && named.includes(other.id));
  }

  async function sendAll() {
    let csrf = await token();
    let setback = null;
    const tried = new Set();
    for (;;) {
      const entries = (await store.all("entries")).sort((a, b) => a.changed - b.changed);
      const entry = entries.find((each) => each.state === "waiting" && !tried.has(each.id) && !awaited(each, entries));
      if (!entry) break;
      tried.add(entry.id);
      report("sending");
      try {
        await settle(entry, await post(entry, csrf));
        failures = 0;
      } catch (error) {
        if (!(error instanceof Interruption) || error.state === "login") throw error;
        // While the server answers at all, one entry's bad luck must not hold up the rest.
        setback = error;
        csrf = await token();
      }
    }
    if (setback) throw setback;
  }

  function report(state, message = "") {
    Object.assign(field.sync, { state, message });
    field.changed();
  }

  async function run() {
    if (running) return void (again = true);
    running = true;
    clearTimeout(timer);
    try {
      await sendAll();
      failures = 0;
      report("online");
    } catch (error) {
      if (!(error instanceof Interruption)) field.trouble(error);
      report(error.state ?? "trouble", error.state ? error.message : "");
      timer = setTimeout(run, RETRY_MS[Math.min(failures++, RETRY_MS.length - 1)]);
    }
    running = false;
    if (again) {
      again = false;
      await run();
    }
  }

  const forgetOldReceipts = () =>
    store.write(async (db) => {
      for (const entry of await db.all("entries")) {
        if (entry.state === "sent" && entry.changed < Date.now() - KEEP_SENT_MS) await db.remove("entries", entry.id);
      }
    });

  return { state: "checking", message: "", Interruption, ask, fetchPhoto, run, awaited, lastSave, report, forgetOldReceipts };
})();
