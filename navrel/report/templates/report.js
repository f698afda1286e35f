window.MathJax = {
  startup: {elements: [".math"], pageReady: () => MathJax.startup.defaultPageReady().then(fitTables)},
  options: {enableMenu: false},
  tex: {packages: {"[-]": ["require", "autoload"]}},
};

// No value may lie beyond the edge. A table that is a little too wide, or is printed, is scaled
// down; a much wider one is set as a labelled group of cells for each row.
function fitTables() {
  const PRINTED_WIDTH = 780;  // in the screen's larger type
  for (const table of document.querySelectorAll("main table")) {
    table.classList.remove("stacked");
    table.style.removeProperty("--screen");
    const fit = (table.parentElement.clientWidth + 1) / table.offsetWidth;
    table.style.width = "min-content";
    table.style.setProperty("--paper", PRINTED_WIDTH / (table.offsetWidth || 1));
    table.style.width = "";
    if (fit < 1 && fit > 0.78) table.style.setProperty("--screen", 0.97 * fit);
    if (!(fit <= 0.78) || !table.tHead) continue;
    const headings = [...table.tHead.rows[0].cells].map((cell) => cell.textContent);
    for (const row of table.querySelectorAll("tbody tr")) {
      [...row.cells].forEach((cell, place) => {
        cell.dataset.heading = headings[place] ?? "";
        cell.classList.toggle("long", cell.textContent.length > 24);
      });
    }
    table.classList.add("stacked");
  }
}

let fittedWidth = innerWidth;
addEventListener("resize", () => fittedWidth !== (fittedWidth = innerWidth) && fitTables());
