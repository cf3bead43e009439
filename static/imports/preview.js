// A changed setting takes effect only once it is sent, so the old preview cannot be confirmed.
for (const id of ["reading", "terms", "keeping"]) {
  document.getElementById(id)?.addEventListener("change", () => {
    for (const button of document.querySelectorAll("#confirm button")) {
      button.hidden = button.getAttribute("form") !== id;
    }
  });
}

// Light up the cells that a record comes from.
for (const excerpt of document.querySelectorAll(".beside")) {
  const light = (event) => {
    const record = event.target.closest("[data-places]");
    if (!record) return;
    const places = record.dataset.places.split(" ");
    for (const cell of excerpt.querySelectorAll("[data-place]")) {
      cell.classList.toggle("lit", places.includes(cell.dataset.place));
    }
    for (const row of excerpt.querySelectorAll("[data-places]")) row.classList.toggle("lit", row === record);
  };
  excerpt.addEventListener("mouseover", light);
  excerpt.addEventListener("click", light);
}
