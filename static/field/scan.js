// Reading a label inside this page. An iPhone's camera would open it in Safari, whose storage is not this page's.
"use strict";

field.scan = (() => {
  const { h, say, button, store } = field;
  const PAUSE_MS = 200;
  const SIDES_PX = [800, 1600, 400]; // a code is read best when it is neither tiny nor grainy

  function decode(picture, width, height, side) {
    const scale = Math.min(1, side / Math.max(width, height));
    const canvas = h("canvas", { width: Math.round(width * scale), height: Math.round(height * scale) });
    const context = canvas.getContext("2d");
    context.drawImage(picture, 0, 0, canvas.width, canvas.height);
    const { data } = context.getImageData(0, 0, canvas.width, canvas.height);
    const text = jsQR(data, canvas.width, canvas.height, { inversionAttempts: "dontInvert" })?.data;
    canvas.width = 0; // Safari frees a canvas late
    return text;
  }

  // By its path alone: the server's address may have changed since the label was printed.
  async function follow(text, status) {
    const path = text.match(/^https?:\/\/[^/]+(\/p\/\d+\/\w+\/\d+\/)$/)?.[1];
    const record = (await store.all("sites")).flatMap((site) => site.records.map((each) => ({ ...each, programme: site.programme }))).find(({ url }) => url === path);
    status.className = "notice warning";
    if (!path) status.textContent = say("foreign_code");
    else if (!record) status.replaceChildren(h("p", {}, say("label_not_here")), field.views.link(say("open_online"), path));
    else if (record.programme === field.programme) location.hash = `/site/${record.site}/${record.uuid}`;
    else location.assign(`?p=${record.programme}#/site/${record.site}/${record.uuid}`);
  }

  async function watch(video, status) {
    let stream;
    try {
      stream = await navigator.mediaDevices.getUserMedia({ video: { facingMode: "environment", width: { ideal: 1280 } } });
      video.srcObject = stream;
      await video.play();
    } catch {
      video.hidden = true;
      if (status.className === "muted") status.textContent = say("no_camera");
    }
    let last;
    while (video.isConnected && !video.hidden) {
      const text = video.videoWidth && decode(video, video.videoWidth, video.videoHeight, SIDES_PX[0]);
      if (text && text !== last) await follow((last = text), status).catch(field.trouble);
      await new Promise((resume) => setTimeout(resume, PAUSE_MS));
    }
    stream?.getTracks().forEach((track) => track.stop());
  }

  async function readFile(file, status) {
    const image = h("img", { src: URL.createObjectURL(file) });
    let text;
    if (await image.decode().then(() => true, () => false)) {
      for (const side of SIDES_PX) text ||= decode(image, image.naturalWidth, image.naturalHeight, side);
    }
    URL.revokeObjectURL(image.src);
    if (text) await follow(text, status);
    else Object.assign(status, { className: "notice warning", textContent: say("no_code") });
  }

  function view() {
    const video = h("video.scanner", { muted: true, playsInline: true });
    const status = h("div.muted", { id: "scan-status", role: "status" }, say("aim"));
    const camera = h("input", { type: "file", accept: "image/*", hidden: true, id: "label-photo" });
    camera.setAttribute("capture", "environment");
    camera.onchange = async () => {
      if (camera.files[0]) await readFile(camera.files[0], status).catch(field.trouble);
      camera.value = "";
    };
    const body = h("div.panel", {}, video, status, h("p.mt-2", {}, button(say("photograph_label"), () => camera.click())), camera);
    return { title: say("scan"), body, shown: () => watch(video, status) };
  }

  return { view };
})();
