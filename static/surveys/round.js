// Narrowing and ticking the list of a round's sites.
"use strict";

(() => {
  const list = document.querySelector(".site-boxes");
  const tools = document.querySelector(".site-tools");
  const labels = [...list.children];
  const output = tools.querySelector("output");
  const count = () => (output.value = output.dataset.count.replace("{n}", list.querySelectorAll(":checked").length));

  tools.querySelector("input").addEventListener("input", ({ target }) => {
    const wanted = target.value.trim().toLowerCase();
    for (const label of labels) label.hidden = !label.textContent.toLowerCase().includes(wanted);
  });
  tools.addEventListener("keydown", (event) => event.key === "Enter" && event.target.matches("input") && event.preventDefault());
  tools.addEventListener("click", ({ target }) => {
    if (!target.dataset.tick) return;
    for (const label of labels) if (!label.hidden) label.control.checked = target.dataset.tick === "all";
    count();
  });
  list.addEventListener("change", count);
  list.before(tools);
  tools.hidden = false;
  count();
})();
