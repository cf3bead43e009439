// Taking the forms and the sites along. Nothing here touches an entry: each holds its own copy of its form.
"use strict";

field.pack = (() => {
  const { store } = field;
  const FRESH_MS = 6 * 3600000;
  const ask = (path) => field.sync.ask(`/p/${field.programme}/field/${path}`);

  async function takeForms() {
    const programme = await ask("forms/");
    await store.write((db) => db.put("programmes", programme));
    field.changed();
  }

  // The sites, as [id, label], that a download of several has yet to bring. The list outlives the page.
  const missingKey = () => `missing:${field.owner}:${field.programme}`;
  function missing() {
    try {
      return JSON.parse(localStorage.getItem(missingKey())) ?? [];
    } catch {
      return [];
    }
  }

  function setMissing(sites) {
    try {
      localStorage.setItem(missingKey(), JSON.stringify(sites));
    } catch {
      // An interruption is still reported as it happens.
    }
    field.changed();
  }

  function strikeOff(id) {
    const rest = missing().filter(([other]) => other !== id);
    if (rest.length < missing().length) setMissing(rest);
  }

  // `progress` words how far it has got. `onward` is called before each site, with the one before it.
  async function takeSites(sites, onward = () => {}) {
    setMissing([...new Map([...missing(), ...sites])]);
    try {
      for (const [index, [id]] of sites.entries()) {
        field.pack.progress = field.say("taking", { number: index + 1, count: sites.length });
        onward(sites[index - 1]?.[0]);
        await takeSite(id).catch((error) => {
          if (error.status === 404) strikeOff(id);
          throw error;
        });
      }
    } finally {
      field.pack.progress = "";
      field.changed();
    }
  }

  const photosOf = (site) => (site?.points ?? []).map((point) => point.photo).filter(Boolean);

  // Those that the phone lacks. Each is kept under its address, which no entry's photograph has for a name.
  async function takePhotos(site) {
    for (const name of photosOf(site)) {
      if (await store.get("photos", name)) continue;
      const bytes = await field.sync.fetchPhoto(name);
      if (bytes) await store.write((db) => db.put("photos", { name, type: "image/jpeg", bytes }));
    }
  }

  async function dropPhotos(db, id, wanted = []) {
    for (const name of photosOf(await db.get("sites", id))) if (!wanted.includes(name)) await db.remove("photos", name);
  }

  async function takeSite(id) {
    const { site } = await ask(`sites/${id}/`);
    const language = document.documentElement.lang;
    await takePhotos(site);
    await store.write(async (db) => {
      await dropPhotos(db, id, photosOf(site));
      await db.put("sites", { ...site, programme: field.programme, language, taken: Date.now() });
    });
    strikeOff(id);
  }

  const leaveSite = (id) => store.write((db) => dropPhotos(db, id).then(() => db.remove("sites", id)));

  async function refresh(everything = false) {
    await takeForms();
    for (const site of await store.sites()) {
      const fresh = site.taken > Date.now() - FRESH_MS && site.language === document.documentElement.lang;
      if (fresh && !everything) continue;
      await takeSite(site.id).catch((error) => (error.status === 404 ? leaveSite(site.id) : Promise.reject(error)));
    }
    field.changed();
  }

  // For an entry that came in a file, which holds values but no form.
  async function formFor({ kind, step, record }) {
    if (record) return (await ask(`forms/${encodeURIComponent(kind)}/${record}/${encodeURIComponent(step)}/`)).form;
    return (await store.get("programmes", field.programme)).forms.find((form) => form.kind === kind);
  }

  recordForms.lookUp = async (url) => {
    const taken = [await store.get("programmes", field.programme), ...(await store.sites())];
    return taken.find((each) => each?.answers?.[url]).answers[url];
  };

  const search = (query) => ask(`sites/?${new URLSearchParams(query)}`);
  return { progress: "", takeSite, takeSites, missing, forgetMissing: () => setMissing([]), leaveSite, refresh, formFor, search };
})();
