window.MathJax = {
  startup: {elements: [".math"], pageReady: () => MathJax.startup.defaultPageReady().then(showTarget)},
  options: {enableMenu: false},
  tex: {packages: {"[-]": ["require", "autoload"]}},
};

function element(tag, text) {
  const made = document.createElement(tag);
  made.textContent = text;
  return made;
}

// A link may lead to a folded cell, and setting the mathematics moves what lies below it.
function showTarget() {
  const target = document.querySelector(":target");
  const fold = target?.closest("details");
  if (fold) fold.open = true;
  target?.scrollIntoView();
}

async function copy(code, button) {
  try {
    await navigator.clipboard.writeText(code.textContent.trimEnd());
    button.textContent = "Copied";
  } catch {  // a page served without HTTPS has no clipboard
    getSelection().selectAllChildren(code);
    button.textContent = "Press Ctrl+C";
  }
  setTimeout(() => (button.textContent = "Copy"), 2000);
}

function addCopyButton(code) {
  const button = element("button", "Copy");
  button.className = "copy";
  button.addEventListener("click", () => copy(code, button));
  code.before(button);
}

// A browser shrinks a picture that it opens by itself, so a phone would show it no larger.
function openAtFullSize(event) {
  if (event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  const picture = event.currentTarget.querySelector("img").cloneNode();
  const viewer = document.createElement("dialog");
  viewer.append(element("button", "Close"), picture);
  viewer.addEventListener("click", () => viewer.close());
  viewer.addEventListener("close", () => viewer.remove());
  document.body.append(viewer);
  viewer.showModal();
}

function closeChapters(event) {
  const list = document.querySelector(".chapters");
  if (event.key === "Escape" || !list.contains(event.target)) list.open = false;
}

// Paper cannot scroll, so a wide table is scaled down to it.
function fitTablesToPaper() {
  const PRINTED_WIDTH = 780;  // in the screen's larger type
  for (const table of document.querySelectorAll("main table")) {
    table.style.width = "min-content";
    table.style.setProperty("--paper", PRINTED_WIDTH / (table.offsetWidth || 1));
    table.style.width = "";
  }
}

document.querySelectorAll(".highlight pre").forEach(addCopyButton);
document.querySelectorAll("a.enlarge").forEach((link) => link.addEventListener("click", openAtFullSize));
addEventListener("hashchange", showTarget);
addEventListener("click", closeChapters);
addEventListener("keydown", closeChapters);
addEventListener("load", fitTablesToPaper);
