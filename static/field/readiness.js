// "Ready" is said only once this browser has kept the page, opened every form, and stored a draft of each.
"use strict";

field.readiness = (() => {
  const { say, store } = field;
  const line = document.getElementById("ready");
  let pageKept = false;
  let formsWork = null; // unknown until the forms have arrived
  let tried = "";

  function show() {
    const refused = formsWork === false || Boolean(window.unfitBrowser) || !isSecureContext || !document.getElementById("no-worker").hidden;
    const ready = pageKept && formsWork && !refused;
    line.textContent = say(ready ? "ready" : refused ? "not_ready" : "checking_ready");
    line.className = refused ? "problem" : "";
    line.toggleAttribute("data-ready", Boolean(ready));
  }

  // The trial belongs to no programme and counts as long sent, so one that a crash leaves behind is never shown or sent.
  async function tryForm(form) {
    const entry = { id: field.uuid(), programme: 0, form, state: "sent", changed: 0, photos: [], saves: [] };
    Object.assign(entry, await field.editor.rehearse(entry));
    await store.write((db) => db.put("entries", entry));
    const back = await store.get("entries", entry.id);
    await store.write((db) => db.remove("entries", entry.id));
    if (JSON.stringify(back?.values) !== JSON.stringify(entry.values)) throw Object.assign(new Error(), { ofStorage: true });
  }

  async function check(forms) {
    const markup = forms.map((form) => form.html.replace(/name="_uuid" value="[^"]*"/, "")).join();
    if (markup === tried) return;
    tried = markup;
    try {
      for (const form of forms) await tryForm(form);
      formsWork = true;
    } catch (error) {
      formsWork = false;
      field.trouble(error);
    }
    show();
  }

  function notePageKept() {
    pageKept = true;
    show();
  }

  return { show, check, notePageKept };
})();
