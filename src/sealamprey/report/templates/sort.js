// A click on a header, or Enter on it, sorts its table. Empty cells stay last.
function sortBy(header) {
  const rising = header.getAttribute("aria-sort") !== "ascending";
  const numeric = header.classList.contains("n"), body = header.closest("table").tBodies[0];
  const text = (row) => row.cells[header.cellIndex].textContent;
  const number = (row) => Number(text(row).replaceAll(",", ""));
  const order = (a, b) =>
    numeric ? number(a) - number(b) : text(a).localeCompare(text(b), "en", { numeric: true });
  body.append(...[...body.rows].sort((a, b) =>
    !text(a) - !text(b) || (rising ? order(a, b) : order(b, a))));
  for (const other of header.parentNode.cells) other.removeAttribute("aria-sort");
  header.setAttribute("aria-sort", rising ? "ascending" : "descending");
}
for (const type of ["click", "keydown"]) {
  document.addEventListener(type, (event) => {
    if (event.target.matches("th") && (type === "click" || event.key === "Enter")) sortBy(event.target);
  });
}
