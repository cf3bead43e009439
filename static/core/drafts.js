// Keeps every keystroke of a record form in this browser until the server confirms the save (see app.js).
// The draft holds the version that was opened, so saving an old draft cannot overwrite a newer change.
"use strict";

document.querySelectorAll("form[data-draft]").forEach((form) => {
  const key = `draft:${form.dataset.draft}`;
  const notice = form.querySelector("[data-draft-restored]");
  // A new word for each state of the form, by which the server knows a save that it has had before.
  const word = form.appendChild(Object.assign(document.createElement("input"), { type: "hidden", name: "_save" }));
  const bound = "bound" in form.dataset;
  const openAfresh = () => location.replace(location.pathname + location.search);
  let kept = false;

  // A refused form stays in the browser's history, where later typing and saving leave it behind.
  function markHandedOver() {
    if (bound && kept && !history.state?.drafted) history.replaceState({ drafted: true }, "");
  }

  function keep() {
    word.value = [...crypto.getRandomValues(new Uint32Array(3))].map((part) => part.toString(36)).join("");
    kept = true;
    try {
      localStorage.setItem(key, JSON.stringify({ format: 1, at: Date.now(), ...recordForms.read(form) }));
    } catch {
      kept = false;
    }
    const withFiles = [...form.querySelectorAll("[type=file]")].some((input) => input.files.length);
    form.toggleAttribute("data-kept", kept && !withFiles);
    form.querySelector("[data-draft-failed]").hidden = kept;
    markHandedOver();
  }

  function stored() {
    try {
      return JSON.parse(localStorage.getItem(key));
    } catch {
      return null;
    }
  }

  const draft = stored();
  const savedAt = JSON.parse(document.getElementById("saves").textContent)[draft?.values._save];
  if (bound && history.state?.drafted) {
    return openAfresh();
  } else if (bound) {
    // This page of a form saved before has a fresh identity. As a draft, it would come back without the warning.
    if (!("twin" in form.dataset)) keep();
  } else if (savedAt) {
    localStorage.removeItem(key);
    form.querySelector("[data-draft-saved] a").href = savedAt;
    form.querySelector("[data-draft-saved]").hidden = false;
  } else if (draft) {
    recordForms.fill(form, draft);
    form.dataset.restored = "";
    notice.querySelector("time").textContent = new Date(draft.at).toLocaleString(document.documentElement.lang);
    notice.hidden = false;
  }
  for (const type of ["input", "change"]) form.addEventListener(type, keep);
  addEventListener("hashchange", markHandedOver); // the link from an error to its input adds to the history
  // Back may also wake the page as it was left, though it has been saved since.
  addEventListener("pageshow", ({ persisted }) => {
    if (persisted && kept && stored()?.values._save !== word.value) openAfresh();
  });
  // Another tab has taken the draft's place, so leaving this one has to ask first.
  addEventListener("storage", (event) => event.key === key && delete form.dataset.kept);
  notice.querySelector("button").addEventListener("click", () => {
    localStorage.removeItem(key);
    form.dataset.kept = "";
    openAfresh();
  });
});
