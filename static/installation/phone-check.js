// Tries what field entry needs of a phone: a trusted certificate, storage, the offline page and a position.
"use strict";

(() => {
  const verdict = document.getElementById("verdict");
  const PATIENCE_MS = 60000;
  const LEAST_BYTES = 100e6;
  const insist = (condition) => {
    if (!condition) throw new Error("not so");
  };

  // A browser that was told to go past a certificate warning still refuses a service worker.
  async function certificate() {
    insist(location.protocol === "https:" || isSecureContext);
    await navigator.serviceWorker.register(verdict.dataset.worker);
  }

  async function storage() {
    const name = "grassland-check";
    await new Promise((resolve, reject) => {
      const request = indexedDB.open(name, 1);
      request.onerror = reject;
      request.onupgradeneeded = () => request.result.createObjectStore("trial");
      request.onsuccess = () => {
        const transaction = request.result.transaction("trial", "readwrite");
        transaction.objectStore("trial").put(new ArrayBuffer(1e6), 1);
        transaction.onabort = reject;
        transaction.oncomplete = () => resolve(request.result.close());
      };
    });
    indexedDB.deleteDatabase(name);
    /* eslint-disable no-restricted-properties -- used only where the browser has it */
    if (!navigator.storage?.estimate) return;
    navigator.storage.persist?.();
    const { quota, usage } = await navigator.storage.estimate();
    /* eslint-enable no-restricted-properties */
    insist(quota - usage > LEAST_BYTES);
  }

  async function offline(trusted) {
    await trusted;
    await navigator.serviceWorker.ready;
    insist(await caches.match(verdict.dataset.page, { ignoreSearch: true, ignoreVary: true }));
  }

  const position = () =>
    new Promise((resolve, reject) => navigator.geolocation.getCurrentPosition(resolve, reject, { enableHighAccuracy: true }));

  async function show([id, attempt]) {
    const late = new Promise((resolve, reject) => setTimeout(reject, PATIENCE_MS));
    const passed = await Promise.race([attempt, late]).then(() => true, () => false);
    document.getElementById(id).dataset.state = passed ? "passed" : "failed";
    return passed;
  }

  const trusted = certificate();
  const attempts = { certificate: trusted, storage: storage(), offline: offline(trusted), position: position() };
  Promise.all(Object.entries(attempts).map(show)).then((passed) => {
    verdict.dataset.state = passed.every(Boolean) ? "passed" : "failed";
  });
})();
