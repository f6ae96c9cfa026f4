// Measures the page as the browser laid it out. The last line gives the findings.
const faults = [];
for (const details of document.querySelectorAll("details")) details.open = true;
for (const picture of document.querySelectorAll("svg")) {
  const frame = picture.getBoundingClientRect();
  const texts = [...picture.querySelectorAll("text")].map((it) => [it.textContent, it.getBoundingClientRect()]);
  texts.forEach(([text, a], at) => {
    if (a.width === 0) faults.push(`${text} is not drawn`);
    if (a.left < frame.left || a.right > frame.right || a.top < frame.top || a.bottom > frame.bottom) {
      faults.push(`${text} is cut off`);
    }
    for (const [other, b] of texts.slice(at + 1)) {
      if (a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom) {
        faults.push(`${text} overlaps ${other}`);
      }
    }
  });
}
if (document.querySelector("b, img") || document.scripts.length > 0) faults.push("a word became markup");
if (document.documentElement.scrollWidth > window.innerWidth) faults.push("the page scrolls sideways");
const texts = [...new Set([...document.querySelectorAll("svg text")].map((it) => it.textContent))];
({ faults, texts });
