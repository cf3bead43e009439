// The menu, confirmations, "select all", and one submission per click.
"use strict";

// The server has confirmed a save, so the browser's draft of that form can go, unless another tab has typed on.
const savedDraft = document.cookie.match(/(?:^|; )saved_draft=(\w+)-(\w+)/);
if (savedDraft) {
  document.cookie = "saved_draft=; max-age=0; path=/";
  try {
    const key = `draft:${savedDraft[1]}`;
    if (JSON.parse(localStorage.getItem(key))?.values._save === savedDraft[2]) localStorage.removeItem(key);
  } catch {
    // Without storage there is no draft.
  }
}

// Entries go only while the offline page is open, so every other page says that some are left.
function showUnsent() {
  const notice = document.getElementById("unsent");
  if (!notice) return;
  try {
    const count = JSON.parse(localStorage.getItem(`unsent:${notice.dataset.owner}`))?.[notice.dataset.programme];
    notice.querySelector("strong").textContent = count;
    notice.hidden = !count;
  } catch {
    // Without storage there is no count.
  }
}
for (const type of ["pageshow", "storage"]) addEventListener(type, showUnsent);

document.addEventListener("click", (event) => {
  const toggle = event.target.closest(".menu-button");
  if (toggle) {
    toggle.setAttribute("aria-expanded", document.querySelector(".sidebar").classList.toggle("open"));
  }
  if (event.target.closest("[data-back]")) history.back();
  if (event.target.closest("[data-print]")) print();
});

document.addEventListener("change", ({ target }) => {
  const form = target.form;
  if (target.matches("[data-pick-all], [data-pick-matching]")) {
    // A colleague's draft is ticked only by hand, or when that has been asked for.
    const theirs = form.elements.colleagues?.checked;
    const on = target.name === "colleagues" ? form.elements.all.checked : target.checked;
    for (const box of form.querySelectorAll("[type=checkbox][name=record]")) {
      box.checked = on && (theirs || !box.matches("[data-colleagues]"));
    }
  }
  // With a record unticked, the choice is no longer "all that match".
  if (target.matches("[name=record], [data-pick-all]") && !target.checked && form.elements.all) {
    form.elements.all.checked = false;
  }
  if (target.matches("[data-resubmit]")) form.submit();
  if (target.name === "hold") {
    const held = form.querySelectorAll("[name=hold]:checked, [name=hold][type=hidden]").length;
    form.querySelector("[data-held]").textContent = held;
  }
});

// On the window, so that it runs after any handler that takes the submission over.
window.addEventListener("submit", (event) => {
  const form = event.target;
  // Not `form.method`: an input of that name would stand in for it.
  if (event.defaultPrevented || !form.matches("[method=post]")) return;
  const question = event.submitter?.dataset.confirm;
  if (form.dataset.sending || (question && !confirm(question))) return event.preventDefault();
  // Logging in again in another tab replaces the token that this page was given.
  const token = document.cookie.match(/(?:^|; )csrftoken=(\w+)/);
  if (token && form.elements.csrfmiddlewaretoken) form.elements.csrfmiddlewaretoken.value = token[1];
  form.dataset.sending = "1";
  setTimeout(() => delete form.dataset.sending, 3000);
});

// A job that ends reloads the page, but not over a form in use: that would lose its files, or cut off its upload.
let formInUse = false;
for (const type of ["input", "submit"]) {
  document.addEventListener(type, ({ target }) => {
    if (target.closest("form[method=post]")) formInUse = true;
  });
}
document.addEventListener("htmx:beforeOnLoad", (event) => {
  const { elt, xhr } = event.detail;
  const ended = elt.querySelector("[data-ended]");
  if (!formInUse || !ended || !xhr.getResponseHeader("HX-Refresh")) return;
  event.preventDefault();
  const notice = document.createElement("div");
  notice.className = "notice";
  notice.setAttribute("role", "status");
  notice.append(ended.firstElementChild);
  elt.replaceWith(notice);
});
