// Finds the passages that hold every word asked for. PASSAGES comes from search-index.js.
const MOST_RESULTS = 50;
const LETTERS_AROUND = 90;
const WORTH = {inHeading: 10, inTitle: 4, asPhrase: 8, asCode: -6, mostRepeats: 5};

// Case and accents do not count, nor does the hyphen of "back-up".
const plain = (text) => text.normalize("NFD").replace(/\p{M}|(?<=\p{L})-(?=\p{L})/gu, "").toLowerCase();
const passages = PASSAGES.map(([address, page, heading, text]) => ({
  address, page, heading, text,
  plainPage: plain(page), plainHeading: plain(heading), plainText: plain(text),
}));

const phrase = (words) => new RegExp(words.join("s?\\W*"));

function score(passage, words) {
  let total = passage.heading === "Code" ? WORTH.asCode : 0;
  for (const word of words) {
    const repeats = passage.plainText.split(word).length - 1;
    const inHeading = passage.plainHeading.includes(word);
    const inTitle = passage.plainPage.includes(word);
    if (!repeats && !inHeading && !inTitle) return null;
    total += Math.min(repeats, WORTH.mostRepeats);
    if (inHeading) total += WORTH.inHeading;
    if (inTitle) total += WORTH.inTitle;
  }
  if (phrase(words).test(passage.plainText)) total += WORTH.asPhrase;
  if (phrase(words).test(passage.plainHeading)) total += 2 * WORTH.asPhrase;
  return total;
}

function excerpt(passage, words) {
  const places = [phrase(words), ...words].map((word) => passage.plainText.search(word));
  const start = Math.max(0, (places.find((place) => place >= 0) ?? 0) - LETTERS_AROUND);
  const end = start + 3 * LETTERS_AROUND;
  const pieces = passage.text.slice(start, end).split(" ");
  if (start > 0) pieces[0] = "…";
  if (end < passage.text.length) pieces[pieces.length - 1] = "…";
  const paragraph = document.createElement("p");
  for (const piece of pieces) {
    const isFound = words.some((word) => plain(piece).includes(word));
    paragraph.append(isFound ? element("mark", piece) : piece, " ");
  }
  return paragraph;
}

function result(passage, words) {
  const link = element("a", passage.heading ? `${passage.page} › ${passage.heading}` : passage.page);
  link.href = passage.address;
  const item = document.createElement("li");
  item.append(link, excerpt(passage, words));
  return item;
}

function tell(count, words) {
  if (!words.length) return "Type a few words in the box above.";
  if (!count) return "No passage holds all these words.";
  if (count > MOST_RESULTS) return `The best ${MOST_RESULTS} of ${count} passages.`;
  return count === 1 ? "One passage." : `${count} passages.`;
}

// Words are sought as parts of the text, so a singular finds its plural too.
function wordsOf(query) {
  const words = plain(query.replaceAll("-", " ")).match(/[\p{L}\p{N}_]+(?:\.\d+)?/gu) ?? [];
  return words.map((word) => word.replace(/(?<=...)(?:ies|s)$/, ""));
}

function search(query) {
  const words = wordsOf(query);
  const found = passages
    .map((passage) => ({passage, score: score(passage, words)}))
    .filter((each) => words.length && each.score !== null)
    .sort((a, b) => b.score - a.score);
  const items = found.slice(0, MOST_RESULTS).map((each) => result(each.passage, words));
  document.getElementById("results").replaceChildren(...items);
  document.getElementById("count").textContent = tell(found.length, words);
}

const box = document.querySelector("input[name=q]");
// The address holds the query, so that Back returns to what was typed last.
box.addEventListener("input", () => {
  history.replaceState(null, "", `?q=${encodeURIComponent(box.value)}`);
  search(box.value);
});
addEventListener("pageshow", () => {
  box.value = new URLSearchParams(location.search).get("q") ?? "";
  box.focus();
  search(box.value);
});
