// Tells a browser that cannot run the other scripts what to do, so it is written in the JavaScript of 2009.
// It also supplies the one thing that a supported browser may lack.
"use strict";

(function () {
  var old = !("replaceChildren" in Element.prototype && "replaceAll" in String.prototype && window.Intl && "ListFormat" in Intl);
  var wechat = /MicroMessenger/i.test(navigator.userAgent);
  window.unfitBrowser = old ? "old" : wechat ? "wechat" : "";

  document.addEventListener("DOMContentLoaded", function () {
    var notice = document.getElementById("browser-" + window.unfitBrowser);
    if (notice) notice.removeAttribute("hidden");
  });

  // Safari before 15.4 does not say which button sent a form. Enter in a box counts as a click on the first one.
  // eslint-disable-next-line no-restricted-globals, no-restricted-properties
  if (old || (window.SubmitEvent && "submitter" in SubmitEvent.prototype)) return;
  var pressed = null;
  addEventListener("click", function (event) {
    pressed = event.target.closest("button, [type=submit]");
  }, true);
  addEventListener("submit", function (event) {
    Object.defineProperty(event, "submitter", { value: pressed && pressed.form === event.target ? pressed : null });
  }, true);
})();
