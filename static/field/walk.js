// Walking to a point: its distance and bearing from the phone's position, and the photograph of the last visit.
"use strict";

field.walk = (() => {
  const { h, say, button, store } = field;
  const EQUATOR_M = 6378137; // WGS 84
  const ECCENTRICITY_SQUARED = 0.00669437999014;
  const NEAREST_M = 3;
  const COARSE_M = 30;
  const STALE_MS = 20000;
  const WALKING_M_S = 0.5;
  const radians = (degrees) => (degrees * Math.PI) / 180;

  // In the plane that touches the ellipsoid halfway. The bearing is clockwise from true north.
  function course(from, to) {
    const middle = radians((from.latitude + to.latitude) / 2);
    const squared = 1 - ECCENTRICITY_SQUARED * Math.sin(middle) ** 2;
    const across = ((to.longitude - from.longitude + 540) % 360) - 180;
    const north = (radians(to.latitude - from.latitude) * EQUATOR_M * (1 - ECCENTRICITY_SQUARED)) / squared ** 1.5;
    const east = (radians(across) * EQUATOR_M * Math.cos(middle)) / Math.sqrt(squared);
    return { metres: Math.hypot(north, east), bearing: ((Math.atan2(east, north) * 180) / Math.PI + 360) % 360 };
  }

  const distance = (metres) => (metres < 999.5 ? `${Math.round(metres)} m` : `${(metres / 1000).toFixed(1)} km`);
  const direction = (bearing) => `${say("compass").split(",")[Math.round(bearing / 45) % 8]} ${Math.round(bearing) % 360}°`;
  const address = (site, { kind, code }) => `#/walk/${site.id}/${kind}/${encodeURIComponent(code)}`;

  // Whether it has been entered this year: on the server, or on this phone since the site was taken along.
  function isDone(site, point, entries) {
    const year = field.localTime().slice(0, 4);
    const here = (kind, values) => kind === point.kind && values.point?.trim() === point.code && (values.date || values.year)?.startsWith(year);
    return (
      String(point.entered_in) === year ||
      site.records.some((record) => record.forms.some((form) => here(form.kind, form.base))) ||
      entries.some((entry) => entry.state !== "sent" && entry.saves.length && entry.values.site === String(site.id) && here(entry.form.kind, entry.values))
    );
  }

  function lines(site, entries) {
    const points = [...(site.points ?? [])].sort((a, b) => a.kind.localeCompare(b.kind) || a.code.localeCompare(b.code, "zh", { numeric: true }));
    return points.map((point) =>
      h("li", {}, h("a", { href: address(site, point) }, `${point.kindName} · ${point.code}`),
        isDone(site, point, entries) && h("span.state.state-sent", {}, say("point_done"))));
  }

  async function photograph(point) {
    const photo = point.photo && (await store.get("photos", point.photo));
    if (!photo) return null;
    const caption = say("point_photo", { year: point.photo_year });
    const image = h("img", { alt: caption, src: URL.createObjectURL(new Blob([photo.bytes], { type: photo.type })) });
    image.onload = () => URL.revokeObjectURL(image.src);
    return h("figure.panel.point-photo", {}, image, h("figcaption.small.muted", {}, caption));
  }

  async function view(id, kind, code) {
    const site = (await store.sites()).find((each) => String(each.id) === id);
    const point = site?.points?.find((each) => each.kind === kind && encodeURIComponent(each.code) === code);
    if (!point) return null;
    const [far, towards, status] = [h("strong", { id: "distance" }, "—"), h("span", { id: "bearing" }), h("p", { id: "fix" }, say("locating"))];
    const arrow = h("div.arrow", { hidden: true });
    const dial = h("div.dial", {}, h("span", {}, say("compass").split(",")[0]), arrow);
    const orientation = h("p.small.muted", {}, say("north_up"));
    let timer;

    // An old distance would send the team astray, so it fades when the fixes stop.
    function lose() {
      far.classList.add("muted");
      status.className = "problem";
      status.textContent = say("no_position");
    }

    function onFix({ coords }) {
      const { metres, bearing } = course(coords, point);
      const moving = coords.speed > WALKING_M_S && Number.isFinite(coords.heading);
      const coarse = coords.accuracy > COARSE_M;
      const near = metres <= Math.max(NEAREST_M, Math.hypot(coords.accuracy, Math.min(point.accuracy_m ?? 0, COARSE_M)));
      far.textContent = distance(metres);
      far.classList.remove("muted");
      towards.textContent = direction(bearing);
      arrow.hidden = false;
      arrow.style.transform = `rotate(${bearing}deg)`;
      dial.style.transform = `rotate(${moving ? -coords.heading : 0}deg)`;
      orientation.textContent = say(moving ? "heading_up" : "north_up");
      status.className = coarse ? "caution" : near ? "notice" : "muted";
      status.textContent = say(coarse ? "fix_coarse" : near ? "arrived" : "fix_accuracy", { metres: Math.ceil(coords.accuracy) });
      clearTimeout(timer);
      if (moving) timer = setTimeout(lose, STALE_MS); // a phone at rest may report nothing new
    }

    function shown() {
      const watch = navigator.geolocation.watchPosition(onFix, lose, { enableHighAccuracy: true, maximumAge: 0 });
      addEventListener("hashchange", () => navigator.geolocation.clearWatch(watch), { once: true });
    }

    const form = (site.forms ?? field.details.forms).find((each) => each.kind === kind);
    const values = { site: id, point: point.code, ...(point.permanent && { permanent: "on" }) };
    const enter = () => field.editor.begin(form, { values, labels: { site: site.label }, site: site.id });
    const accuracy = point.accuracy_m ? ` (±${point.accuracy_m} m)` : "";
    const body = [
      h("section.panel.walk", {}, h("div.course", {}, far, towards), dial, orientation, status,
        h("div.actions", {}, form && button(say("enter_here"), enter, "primary"), field.views.link(site.label, `#/site/${id}`))),
      await photograph(point),
      h("p.small.muted", {}, point.note, h("br"), `${point.latitude.toFixed(6)}°, ${point.longitude.toFixed(6)}°${accuracy}`),
    ];
    return { title: `${point.kindName} · ${point.code}`, body, shown };
  }

  return { lines, view };
})();
