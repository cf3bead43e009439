// An entry's photographs. They are kept as taken, with their time and place, and as bytes: a File can go stale.
"use strict";

field.photos = (() => {
  const { h, say, button, store } = field;
  const SUFFIXES = { "image/jpeg": "jpg", "image/png": "png", "image/webp": "webp" };
  const MOST = 50;

  // `fresh` holds those not yet on disk, and `dropped` the names to delete there; `keep` writes both.
  function attach(input, { entry, fresh, dropped, keep }) {
    const gallery = h("ul.gallery");
    const problem = h("div.problem", { role: "alert" });
    // Android's chooser of pictures does not offer the camera.
    const camera = h("input", { type: "file", accept: "image/*", hidden: true });
    camera.setAttribute("capture", "environment");
    input.hidden = true;
    input.closest(".field").classList.add("with-gallery");
    const buttons = [button(say("take_photo"), () => camera.click()), button(say("choose_photos"), () => input.click())];
    input.after(camera, h("div.actions", {}, buttons), problem, gallery);
    let reading = Promise.resolve();

    async function show(name) {
      const image = h("img", { alt: say("photograph") });
      const item = h("li", {}, image, button(say("remove"), () => confirm(say("remove_photo")) && remove()));
      function remove() {
        entry.photos = entry.photos.filter((other) => other !== name);
        fresh.delete(name);
        dropped.add(name);
        item.remove();
        keep();
      }
      gallery.append(item);
      const photo = fresh.get(name) ?? (await store.get("photos", name));
      if (!photo) return;
      image.onload = () => URL.revokeObjectURL(image.src);
      image.src = URL.createObjectURL(new Blob([photo.bytes], { type: photo.type }));
    }

    async function add(file) {
      const limit = Number(input.dataset.maxMb);
      const fits = SUFFIXES[file.type] && file.size > 0 && file.size <= limit * 1024 ** 2;
      const bytes = fits && entry.photos.length < MOST && (await file.arrayBuffer().catch(() => null));
      if (!bytes) return problem.append(say("bad_photo", { name: file.name, limit, most: MOST }));
      const name = `${field.localTime().replace(/\D/g, "")}-${field.uuid().slice(-12)}.${SUFFIXES[file.type]}`;
      fresh.set(name, { name, type: file.type, bytes });
      entry.photos.push(name);
      show(name);
      await keep();
    }

    function receive({ target }) {
      const files = [...target.files];
      problem.textContent = "";
      reading = reading.then(async () => {
        for (const file of files) await add(file);
        if (target.files[0] === files[0]) target.value = "";
      });
    }

    for (const source of [input, camera]) source.addEventListener("change", receive);
    entry.photos.forEach(show);
    return () => reading;
  }

  return { attach };
})();
