// Keeps every keystroke of a record form in this browser until the server confirms the save (see app.js).
// The draft holds the version that was opened, so saving an old draft cannot overwrite a newer change.
"use strict";

document.querySelectorAll("form[data-draft]").forEach((form) => {
  const key = `draft:${form.dataset.draft}`;
  const notice = form.querySelector("[data-draft-restored]");

  function keep() {
    let kept = true;
    try {
      localStorage.setItem(key, JSON.stringify({ format: 1, at: Date.now(), ...recordForms.read(form) }));
    } catch {
      kept = false;
    }
    const withFiles = [...form.querySelectorAll("[type=file]")].some((input) => input.files.length);
    form.toggleAttribute("data-kept", kept && !withFiles);
    form.querySelector("[data-draft-failed]").hidden = kept;
  }

  function stored() {
    try {
      return JSON.parse(localStorage.getItem(key));
    } catch {
      return null;
    }
  }

  const draft = stored();
  if ("bound" in form.dataset) {
    keep();
  } else if (draft) {
    recordForms.fill(form, draft);
    notice.querySelector("time").textContent = new Date(draft.at).toLocaleString(document.documentElement.lang);
    notice.hidden = false;
  }
  for (const type of ["input", "change"]) form.addEventListener(type, keep);
  notice.querySelector("button").addEventListener("click", () => {
    localStorage.removeItem(key);
    form.dataset.kept = "";
    location.replace(location.pathname + location.search);
  });
});
