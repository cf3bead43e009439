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

  async function takeSite(id) {
    const { site } = await ask(`sites/${id}/`);
    const language = document.documentElement.lang;
    await store.write((db) => db.put("sites", { ...site, programme: field.programme, language, taken: Date.now() }));
  }

  const leaveSite = (id) => store.write((db) => db.remove("sites", id));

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

  recordForms.lookUp = async (url) => (await store.sites()).find((site) => site.answers?.[url]).answers[url];

  const search = (query) => ask(`sites/?${new URLSearchParams(query)}`);
  return { takeSite, leaveSite, refresh, formFor, search };
})();
