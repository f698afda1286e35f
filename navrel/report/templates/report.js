window.MathJax = {
  startup: {elements: [".math"], pageReady: () => MathJax.startup.defaultPageReady().then(fitTables)},
  options: {enableMenu: false},
  tex: {packages: {"[-]": ["require", "autoload"]}},
};

// A table too wide for the screen is set as a labelled group of cells for each row, and on paper
// it is scaled down, so that no value lies beyond the edge.
function fitTables() {
  const PRINTED_WIDTH = 780;  // in the screen's larger type
  for (const table of document.querySelectorAll("main table")) {
    table.classList.remove("stacked");
    const tooWide = table.offsetWidth > table.parentElement.clientWidth + 1;
    table.style.width = "min-content";
    table.style.setProperty("--paper", PRINTED_WIDTH / (table.offsetWidth || 1));
    table.style.width = "";
    if (!tooWide || !table.tHead) continue;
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
