// Starts the offline page: whose it is, which programme, which screen, and the line that shows the queue.
"use strict";

(() => {
  const { h, say, store, sync, views, editor } = field;
  const REFRESH_MS = 3600000;
  const query = new URLSearchParams(location.search);
  const element = (id) => document.getElementById(id);
  const loginAddress = () => `/login/?next=${encodeURIComponent(field.programme ? `/p/${field.programme}/field/` : "/field/")}`;
  let current = null;
  let turn = 0;
  let upgraded = false;
  let refreshed = 0;

  function show(view) {
    current = view;
    element("heading").textContent = view.title;
    document.title = view.title;
    element("view").replaceChildren(...[view.body].flat().filter(Boolean));
    view.shown?.();
  }

  const notice = (text, ...actions) => ({ title: say("title"), body: h("div.panel.empty", {}, h("p", {}, text), actions) });

  async function build() {
    const [, name, ...rest] = location.hash.split("/");
    field.details = (await store.get("programmes", field.programme)) ?? field.details;
    if (!field.details) return { ...notice(say(sync.state === "online" || sync.state === "checking" ? "preparing" : "not_prepared")), live: true };
    field.readiness.check(field.details.forms);
    element("who").textContent = `${field.details.user} · ${field.details.name}`;
    element("demo").hidden = !field.details.demo;
    const screen = { entry: editor.view, site: views.site, take: views.take, map: views.map, sent: views.sent, walk: field.walk.view, scan: field.scan.view, guide: field.guide.view }[name];
    const view = await screen?.(...rest);
    if (screen && !view) history.replaceState(null, "", "#/");
    element("back").hidden = !view;
    return view ?? views.home();
  }

  async function route(navigated) {
    const failed = editor.failed();
    if (failed && !confirm(say("leave_unsaved"))) return history.pushState(null, "", `#/entry/${failed}`);
    if (upgraded && navigated && !location.hash.startsWith("#/entry/") && !editor.unkept()) return location.reload();
    const mine = ++turn;
    if (navigated) current = null;
    editor.close();
    try {
      const view = await build();
      if (mine !== turn) return;
      show(view);
    } catch (error) {
      if (error instanceof sync.Interruption) show(notice(say(`cannot_${error.state}`), views.link(say("title"), "#/")));
      else field.trouble(error);
    }
    if (navigated) {
      scrollTo(0, 0);
      element("heading").focus({ preventScroll: true });
    }
  }

  // For the notice on the application's other pages (core/app.js).
  function noteUnsent(entries) {
    const counts = {};
    for (const { state, programme } of entries) if (state !== "sent") counts[programme] = (counts[programme] ?? 0) + 1;
    try {
      localStorage.setItem(`unsent:${field.owner}`, JSON.stringify(counts));
    } catch {
      // This page's own line still shows them.
    }
  }

  async function showQueue() {
    const everything = await store.all("entries");
    noteUnsent(everything);
    const entries = everything.filter((entry) => entry.programme === field.programme);
    const count = (...states) => entries.filter((entry) => states.includes(entry.state)).length;
    const counts = { draft: count("draft"), waiting: count("waiting"), sent: count("sent"), refused: count("refused", "conflict") };
    for (const [state, number] of Object.entries(counts)) {
      element(`count-${state}`).textContent = number;
      element(`count-${state}`).parentElement.classList.toggle("some", number > 0);
    }
    element("connection").textContent = sync.message || say(`connection_${sync.state}`);
    element("connection").dataset.state = sync.state;
    element("login").hidden = sync.state !== "login";
  }

  // Redrawing under a finger or an open file chooser would swallow the tap or the file.
  let due = null;
  let touched = 0;
  function redraw() {
    due ??= setTimeout(() => {
      due = null;
      showQueue().catch(() => {});
      if (!current?.live) return;
      if (Date.now() < touched) redraw();
      else route(false);
    }, 100);
  }

  function checkOwner() {
    if (field.currentUser() === field.owner) return true;
    element("view").replaceChildren();
    location.reload();
    return false;
  }

  async function logOut() {
    const unsent = (await store.all("entries").catch(() => [])).filter((entry) => entry.state !== "sent").length;
    if (!confirm(say("log_out_question", { count: unsent }))) return;
    document.cookie = "device_user=out; path=/; max-age=34560000; samesite=lax";
    await sync.ask("/csrf/", {}, 3000).catch(() => {});
    checkOwner();
  }

  async function install() {
    element("https").hidden = isSecureContext;
    field.readiness.show();
    if (!isSecureContext) return;
    try {
      let controlled = Boolean(navigator.serviceWorker.controller);
      navigator.serviceWorker.addEventListener("controllerchange", () => {
        upgraded ||= controlled;
        controlled = true;
        if (upgraded && current?.live) location.reload();
      });
      navigator.serviceWorker.ready.then(field.readiness.notePageKept);
      const registration = await navigator.serviceWorker.register("/service-worker.js");
      registration.update().catch(() => {});
    } catch {
      if (!navigator.serviceWorker?.controller) element("no-worker").hidden = false;
      field.readiness.show();
    }
    navigator.storage?.persist?.(); // eslint-disable-line no-restricted-properties
  }

  async function chooseProgramme() {
    const asked = Number(query.get("p"));
    const key = `programme:${field.owner}`;
    if (asked > 0) {
      try {
        localStorage.setItem(key, asked);
      } catch {
        // The first programme on the phone will do next time.
      }
      return asked;
    }
    const held = (await store.all("programmes")).map(({ id }) => id);
    return held.find((id) => id === Number(localStorage.getItem(key))) ?? held[0];
  }

  // The service worker sends here any page that could not be reached, such as a scanned label's.
  async function followLabel() {
    const wanted = query.get("from");
    if (!wanted) return;
    const records = (await store.sites()).flatMap((site) => site.records);
    const record = records.find(({ url }) => url === wanted);
    history.replaceState(null, "", `?p=${field.programme}#/${record ? `site/${record.site}/${record.uuid}` : ""}`);
    if (!record && !/^\/(p\/\d+\/(field\/)?)?$/.test(wanted)) views.tell(say("needs_signal"), "warning");
  }

  const contact = () => checkOwner() && sync.run();

  // After the queue, which matters more on a weak signal.
  async function refreshPack() {
    if (sync.state !== "online" || refreshed > Date.now() - REFRESH_MS) return;
    refreshed = Date.now();
    try {
      await field.pack.refresh();
    } catch (error) {
      if (!(error instanceof sync.Interruption)) return field.trouble(error);
      refreshed = 0;
      sync.report(error.state);
    }
  }

  async function start() {
    const language = field.cookie("django_language") ?? "zh-hans";
    if (language !== document.documentElement.lang && query.get("lang") !== language) {
      query.set("lang", language);
      return location.replace(`?${query}${location.hash}`);
    }
    install();
    addEventListener("pageshow", checkOwner);
    setInterval(checkOwner, 1000);
    if (!field.owner) {
      field.programme = Number(query.get("p"));
      return show(notice(say("logged_out"), views.link(say("log_in"), loginAddress(), "primary")));
    }
    element("alarm").querySelector("button").onclick = views.attempt(field.transfer.save);
    element("log-out").onclick = logOut;
    element("log-out").hidden = false;
    field.programme = await chooseProgramme();
    if (!field.programme) return show(notice(say("no_programme"), views.link(say("full_site"), "/", "primary")));
    element("queue").hidden = element("guide").hidden = false;
    element("login").querySelector("a").href = loginAddress();
    element("full-site").href = `/p/${field.programme}/`;
    await followLabel();
    addEventListener("hashchange", () => {
      views.tell(field.farewell, "success");
      field.farewell = "";
      route(true);
    });
    addEventListener("field:changed", redraw);
    addEventListener("field:changed", refreshPack);
    addEventListener("pointerdown", () => (touched = Date.now() + 700));
    addEventListener("click", ({ target }) => (touched = target.matches("[type=file]") ? Date.now() + 120000 : 0));
    for (const type of ["change", "cancel"]) addEventListener(type, () => (touched = 0), true);
    for (const type of ["online", "offline"]) addEventListener(type, contact);
    document.addEventListener("visibilitychange", () => document.hidden || contact());
    await route(false);
    await showQueue();
    contact();
    await sync.forgetOldReceipts();
  }

  start().catch(field.trouble);
})();
