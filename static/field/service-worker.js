// Keeps the offline page and its files. The server puts `RELEASE` (monitoring/field/release.py) before this text.
// It keeps nothing that belongs to a user, and never opens the databases that hold the queues.
"use strict";

const PREFIX = "grassland-page-";
const CACHE = PREFIX + RELEASE.version;
const pageIn = (language) => `${RELEASE.page}?lang=${RELEASE.languages.includes(language) ? language : RELEASE.languages[0]}`;

// All or nothing: until every file of a release has arrived, the previous release stays in use.
async function install() {
  const cache = await caches.open(CACHE);
  await cache.addAll([...RELEASE.languages.map(pageIn), ...RELEASE.files]);
  await skipWaiting();
}

async function activate() {
  for (const name of await caches.keys()) if (name.startsWith(PREFIX) && name !== CACHE) await caches.delete(name);
  await clients.claim();
}

async function kept(address, request) {
  return (await caches.match(address, { cacheName: CACHE, ignoreVary: true })) ?? fetch(request);
}

// Any other page comes from the server. Out of its reach, the offline page takes over.
async function orOfflinePage(request, { pathname }) {
  const reply = await fetch(request).catch(() => null);
  if (reply && ![502, 503, 504].includes(reply.status)) return reply;
  const query = new URLSearchParams({ p: pathname.match(/^\/p\/(\d+)\//)?.[1] ?? "", from: pathname });
  return Response.redirect(`${RELEASE.page}?${query}`);
}

addEventListener("install", (event) => event.waitUntil(install()));
addEventListener("activate", (event) => event.waitUntil(activate()));
addEventListener("fetch", (event) => {
  const { request } = event;
  const url = new URL(request.url);
  if (request.method !== "GET" || url.origin !== location.origin) return;
  if (url.pathname === RELEASE.page) event.respondWith(kept(pageIn(url.searchParams.get("lang")), request));
  else if (RELEASE.files.includes(url.pathname + url.search)) event.respondWith(kept(request.url, request));
  else if (request.mode === "navigate" && /^\/($|p\/)/.test(url.pathname)) event.respondWith(orOfflinePage(request, url));
});
