// The phone's storage: one IndexedDB database for each user. No upgrade of the page may ever drop a store.
"use strict";

field.store = (() => {
  const STORES = { entries: "id", photos: "name", programmes: "id", sites: "id" };
  const PATIENCE_MS = 15000;
  let connection = null;

  const settled = (request) =>
    new Promise((resolve, reject) => {
      request.onsuccess = () => resolve(request.result);
      request.onerror = () => reject(request.error);
    });

  async function connect() {
    const request = indexedDB.open(`grassland-${field.owner}`, 1);
    request.onupgradeneeded = () => {
      for (const [name, keyPath] of Object.entries(STORES)) request.result.createObjectStore(name, { keyPath });
    };
    const database = await settled(request);
    database.onversionchange = () => database.close();
    return database;
  }

  async function attempt(mode, work) {
    const database = await (connection ??= connect());
    const transaction = database.transaction(Object.keys(STORES), mode, { durability: "strict" });
    const committed = new Promise((resolve, reject) => {
      transaction.oncomplete = resolve;
      transaction.onabort = () => reject(transaction.error ?? new DOMException("", "AbortError"));
    });
    committed.catch(() => {});
    const call = (method) => (name, argument) => settled(transaction.objectStore(name)[method](argument));
    try {
      const result = await work({ get: call("get"), all: call("getAll"), put: call("put"), remove: call("delete") });
      await committed;
      return result;
    } catch (error) {
      try {
        transaction.abort();
      } catch {
        // It has ended already.
      }
      throw error;
    }
  }

  // Some browsers stop answering instead of failing.
  function impatient(promise) {
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => reject(new DOMException("", "TimeoutError")), PATIENCE_MS);
      promise.then(resolve, reject).finally(() => clearTimeout(timer));
    });
  }

  // Browsers close the connection of a page in the background, so a failure is tried once more on a new one.
  // `work` may await only the calls that it is given. The promise resolves once all of it is on disk.
  async function transact(mode, work) {
    try {
      return await impatient(attempt(mode, work));
    } catch {
      connection?.then((database) => database.close(), () => {});
      connection = null;
      return impatient(attempt(mode, work)).catch((error) => Promise.reject(Object.assign(error, { ofStorage: true })));
    }
  }

  const read = (work) => transact("readonly", work);
  const ofProgramme = async (name) =>
    (await read((db) => db.all(name))).filter((item) => item.programme === field.programme);

  return {
    write: (work) => transact("readwrite", work),
    get: (name, key) => read((db) => db.get(name, key)),
    all: (name) => read((db) => db.all(name)),
    entries: async () => (await ofProgramme("entries")).sort((a, b) => b.changed - a.changed),
    sites: async () =>
      (await ofProgramme("sites")).sort((a, b) => a.label.localeCompare(b.label, "zh", { numeric: true })),
  };
})();
