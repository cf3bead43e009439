// Beside each pair of coordinates: the device's position with its accuracy, and boxes for degrees, minutes, seconds.
"use strict";

window.positions = (() => {
  const GOOD_ENOUGH_M = 10;
  const PATIENCE_MS = 60000;
  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const button = (text) => make("button", { type: "button", className: "btn btn-light", textContent: text });

  // Phones' number pads have no ° ′ ″, so each part gets its own box.
  function dmsBoxes(input) {
    const words = input.form.dataset;
    const row = make("div", { className: "dms", hidden: true });
    const boxes = ["°", "′", "″"].map((mark) => {
      const box = make("input", { type: "text", inputMode: "decimal", className: "form-control", autocomplete: "off" });
      box.setAttribute("aria-label", `${input.labels[0]?.textContent ?? input.getAttribute("aria-label")} ${mark}`);
      row.append(box, mark);
      return box;
    });
    row.addEventListener("input", () => {
      const texts = boxes.map((box) => box.value.normalize("NFKC").trim());
      const sign = /^[-−]/.test(texts[0]) || /^[-−]/.test(input.value) ? -1 : 1;
      const parts = texts.map((text, place) => Number(place ? text : text.replace(/^[-−]/, "")));
      const last = texts.map(Boolean).lastIndexOf(true);
      const sound = parts.every((part, place) => part >= 0 && (!place || part < 60) && (place >= last || part % 1 === 0));
      const degrees = sign * (parts[0] + parts[1] / 60 + parts[2] / 3600);
      const asTyped = `${texts[0]}°${texts[1] || 0}′${texts[2] || 0}″`;
      recordForms.setValue(input, last < 0 ? "" : sound && texts[0] ? String(+degrees.toFixed(7)) : asTyped);
      if (!sound) row.after(make("div", { className: "problem", textContent: words.badDms }));
    });
    input.closest(".field, td").append(row);
    return row;
  }

  // A phone's first fix is often a coarse one, so this watches until it is good or the user settles for it.
  function locator(words, status, take) {
    const start = button(words.locate);
    let watch = null;
    let timer, best;
    function stop() {
      if (watch !== null) navigator.geolocation.clearWatch(watch);
      clearTimeout(timer);
      watch = null;
      start.textContent = words.locate;
    }
    function finish() {
      stop();
      status.className = best ? "muted" : "problem";
      status.textContent = best ? `${words.located} ±${Math.ceil(best.accuracy)} m` : words.noPosition;
      if (best && start.isConnected) take(best);
    }
    function onFix({ coords }) {
      if (!best || coords.accuracy <= best.accuracy) best = coords;
      if (best.accuracy <= GOOD_ENOUGH_M) return finish();
      status.textContent = `${words.improving} ±${Math.ceil(best.accuracy)} m`;
      start.textContent = words.useFix;
    }
    start.addEventListener("click", () => {
      if (watch !== null) return finish();
      status.className = isSecureContext ? "muted" : "problem";
      status.textContent = isSecureContext ? words.locating : words.positionNeedsHttps;
      if (!isSecureContext) return;
      best = null;
      timer = setTimeout(finish, PATIENCE_MS);
      const onError = (error) => error.code === error.PERMISSION_DENIED && finish();
      watch = navigator.geolocation.watchPosition(onFix, onError, { enableHighAccuracy: true, maximumAge: 0 });
    });
    return { start, stop };
  }

  function enhancePair(latitude) {
    const { form } = latitude;
    const [longitude, accuracy] = ["longitude", "accuracy_m"].map(
      (key) => form.elements[latitude.name.replace(/latitude$/, key)],
    );
    if (!longitude) return;
    const status = make("span", { className: "muted" });
    status.setAttribute("role", "status");
    const locate = locator(form.dataset, status, (fix) => {
      recordForms.setValue(latitude, fix.latitude.toFixed(6));
      recordForms.setValue(longitude, fix.longitude.toFixed(6));
      if (accuracy) recordForms.setValue(accuracy, String(Math.ceil(fix.accuracy * 10) / 10));
    });
    // Typed coordinates have no known accuracy, and no fix that is still awaited may replace them.
    function onTyping({ target, isTrusted }) {
      if (!isTrusted || ![latitude, longitude, ...rows].some((part) => part.contains(target))) return;
      locate.stop();
      status.textContent = "";
      if (accuracy?.value) recordForms.setValue(accuracy, "");
    }
    const rows = [latitude, longitude].map(dmsBoxes);
    const toggle = button(form.dataset.dms);
    toggle.ariaExpanded = "false";
    toggle.addEventListener("click", () => {
      for (const row of rows) row.hidden = !row.hidden;
      toggle.ariaExpanded = String(!rows[0].hidden);
    });
    const bar = make("div", { className: "position actions" });
    bar.append(locate.start, toggle, status);
    latitude.closest(".field")?.before(bar);
    if (!bar.parentNode) latitude.closest("td").append(bar);
    form.addEventListener("input", onTyping);
  }

  return { enhance: (root) => root.querySelectorAll("[data-axis=latitude]:enabled").forEach(enhancePair) };
})();
