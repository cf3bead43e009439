// What the offline page's scripts share: its words, whose phone this is, and a way to build elements.
"use strict";

window.field = (() => {
  const words = JSON.parse(document.getElementById("words").textContent);
  const cookie = (name) => document.cookie.match(new RegExp(`(?:^|; )${name}=([\\w-]+)`))?.[1];
  const currentUser = () => (cookie("device_user") === "out" ? undefined : cookie("device_user"));

  // Children are appended as nodes or text, never as markup.
  function h(tag, properties, ...children) {
    const [name, ...classes] = tag.split(".");
    const element = Object.assign(document.createElement(name), properties);
    if (properties?.role) element.setAttribute("role", properties.role); // eslint-disable-line no-restricted-properties
    element.classList.add(...classes);
    element.append(...children.flat(3).filter(Boolean));
    return element;
  }

  // crypto.randomUUID is missing without HTTPS.
  function uuid() {
    const bytes = crypto.getRandomValues(new Uint8Array(16));
    bytes[6] = (bytes[6] & 0x0f) | 0x40;
    bytes[8] = (bytes[8] & 0x3f) | 0x80;
    const hex = [...bytes].map((byte) => byte.toString(16).padStart(2, "0")).join("");
    return hex.replace(/(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
  }

  function localTime(time = Date.now()) {
    const shifted = new Date(time - new Date(time).getTimezoneOffset() * 60000);
    return shifted.toISOString().slice(0, 16).replace("T", " ");
  }

  // Stays on the screen until the cause is gone. Call it without a message to take it down.
  function alarm(message, error) {
    const box = document.getElementById("alarm");
    if (error) console.error(error);
    if (message && box.hidden) navigator.vibrate?.([200, 100, 200]); // eslint-disable-line no-restricted-properties
    box.querySelector("strong").textContent = message ?? "";
    box.querySelector("small").textContent = error?.name ?? "";
    box.hidden = !message;
  }

  // Only a fault of the storage may be called one: its remedies would lose entries for nothing.
  const trouble = (error) => alarm(words[error?.ofStorage ? "storage_failed" : "page_failed"], error);

  return {
    owner: currentUser(),
    programme: null, // the id of the programme on show
    farewell: "", // what the next screen says about the last
    currentUser,
    cookie,
    h,
    uuid,
    localTime,
    alarm,
    trouble,
    say: (key, values = {}) => words[key].replace(/\{(\w+)\}/g, (_, name) => values[name]),
    button: (text, onclick, style = "light") => h(`button.btn.btn-${style}`, { type: "button", onclick }, text),
    changed: () => dispatchEvent(new Event("field:changed")),
  };
})();
