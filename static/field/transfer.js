// The queue as a file: JSON Lines, so that hundreds of photographs never have to be in memory together.
// The first line is a header; each entry follows its photographs.
"use strict";

field.transfer = (() => {
  const { store, say } = field;
  const FORMAT = "grassland-queue";
  const UUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/;
  class BadFile extends Error {}

  const base64 = (bytes) =>
    new Promise((resolve, reject) => {
      const reader = Object.assign(new FileReader(), { onerror: () => reject(reader.error) });
      reader.onload = () => resolve(reader.result.slice(reader.result.indexOf(",") + 1));
      reader.readAsDataURL(new Blob([bytes]));
    });

  // Only these parts travel. Markup from a file is never shown.
  function essentials({ id, state, title, label, values, labels, photos, saves, edits, changed, form }) {
    const { kind, step, record, version, base } = form;
    const travelling = state === "draft" ? "draft" : "waiting";
    return { id, state: travelling, title, label, values, labels, photos, saves, edits, changed, form: { kind, step, record, version, base } };
  }

  // With the storage broken, it still saves the form on the screen.
  async function save() {
    const open = field.editor.unkept();
    const kept = await store.entries().catch((error) => (open ? [] : Promise.reject(error)));
    const entries = kept.filter((entry) => entry.state !== "sent" && entry.id !== open?.entry.id);
    if (open) entries.push(open.entry);
    const { key, name, user } = field.details;
    const line = (item) => new Blob([JSON.stringify(item), "\n"]);
    const lines = [line({ format: FORMAT, version: 1, programme: key, name, owner: field.owner, user, entries: entries.length })];
    for (const entry of entries) {
      for (const name of entry.photos) {
        const photo = open?.photos.get(name) ?? (await store.get("photos", name).catch(() => null));
        if (photo) lines.push(line({ photo: name, type: photo.type, data: await base64(photo.bytes) }));
      }
      lines.push(line({ entry: essentials(entry) }));
    }
    const href = URL.createObjectURL(new Blob(lines, { type: "application/octet-stream" }));
    field.h("a", { href, download: `grassland-${field.localTime().replace(/\D/g, "")}.jsonl` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 600000);
  }

  async function* itemsOf(file) {
    const reader = file.stream().pipeThrough(new TextDecoderStream()).getReader();
    let rest = "";
    for (let done = false; !done; ) {
      const chunk = await reader.read();
      done = chunk.done;
      const pieces = done ? ["", ""] : chunk.value.split("\n");
      pieces[0] = rest + pieces[0];
      rest = pieces.pop();
      for (const text of pieces.filter((piece) => piece.trim())) yield decode(text);
    }
  }

  function decode(text) {
    try {
      const item = JSON.parse(text);
      if (item.photo) item.bytes = Uint8Array.from(atob(item.data), (letter) => letter.charCodeAt(0)).buffer;
      if (item.entry) item.entry = essentials(item.entry);
      if (!item.entry || sound(item.entry)) return item;
    } catch {
      // Reported below.
    }
    return { damaged: true };
  }

  const sound = ({ id, values, photos, saves, state, title, label, edits, changed }) =>
    UUID.test(id) && Object.keys(values).length > 0 && Array.isArray(photos) && Array.isArray(saves) &&
    (state === "draft" || saves.length > 0) && [title, label].every((text) => typeof text === "string") &&
    [edits, changed].every(Number.isFinite);

  const content = ({ values, photos }) => JSON.stringify([values, photos]);

  // A copy replaces what is here only if it continues it, so that loading a file never undoes typing.
  function verdict(local, entry) {
    if (!local) return "added";
    if (entry.state !== "draft" && local.saves.includes(field.sync.lastSave(entry))) return "known";
    if (content(local) === content(entry)) return local.state === "draft" && entry.state !== "draft" ? "added" : "known";
    if (local.state === "sent") return "added";
    return local.state !== "draft" && entry.saves.includes(field.sync.lastSave(local)) ? "added" : "differing";
  }

  const admit = (entry, photos) =>
    store.write(async (db) => {
      const local = await db.get("entries", entry.id);
      const outcome = verdict(local, entry);
      if (outcome === "added") await db.put("entries", { ...entry, programme: field.programme, editor: field.uuid() });
      // An entry that is here already may have come from a damaged file, without its photographs.
      const wanted = (outcome === "added" ? entry : local).photos ?? [];
      for (const photo of photos) if (wanted.includes(photo.name)) await db.put("photos", photo);
      return outcome;
    });

  // Returns a sentence on what became of the file.
  async function load(file) {
    const items = itemsOf(file);
    const header = (await items.next()).value;
    if (header?.format !== FORMAT || header.version !== 1) throw new BadFile(say("not_a_queue"));
    if (header.programme !== field.details.key) throw new BadFile(say("other_programme", { name: header.name }));
    if (header.owner !== field.owner && !confirm(say("other_author", { user: header.user }))) return "";
    const counts = { added: 0, known: 0, differing: 0 };
    let photos = [];
    let damaged = false;
    for await (const item of items) {
      damaged ||= Boolean(item.damaged);
      if (item.photo) photos.push({ name: item.photo, type: item.type, bytes: item.bytes });
      if (!item.entry) continue;
      counts[await admit(item.entry, photos)] += 1;
      photos = [];
    }
    const summary = say("loaded", counts) + (counts.differing ? ` ${say("loaded_differing", counts)}` : "");
    if (damaged || counts.added + counts.known + counts.differing !== header.entries) {
      throw new BadFile(`${say("file_damaged")} ${summary}`);
    }
    return summary;
  }

  return { save, load, BadFile };
})();
