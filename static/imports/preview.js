// A changed setting takes effect only once the file is read again, so the old preview cannot be confirmed.
document.getElementById("reading")?.addEventListener("change", () => {
  for (const button of document.querySelectorAll("#confirm button")) {
    button.hidden = !button.hasAttribute("form");
  }
});
