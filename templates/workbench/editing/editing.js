// Comforts only: every page works without this script.
"use strict";

// A file dropped anywhere on the page is chosen, where a browser would leave the page to open it.
const dropBox = document.querySelector(".drop");
if (dropBox) {
  const input = dropBox.querySelector("input");
  addEventListener("dragover", (event) => {
    event.preventDefault();
    dropBox.classList.add("over");
  });
  addEventListener("dragleave", () => dropBox.classList.remove("over"));
  addEventListener("drop", (event) => {
    event.preventDefault();
    dropBox.classList.remove("over");
    if (!event.dataTransfer.files.length) return;
    input.files = event.dataTransfer.files;
    input.dispatchEvent(new Event("change", { bubbles: true }));
  });
}

// Typing that is not saved is not lost by a stray click. A form that came back refused holds such typing already.
let hasTyping = Boolean(document.querySelector("main [role=alert] ~ form input.figure"));
addEventListener("input", ({ target }) => {
  if (target.form?.method === "post" && target.name !== "purpose") hasTyping = true;
});
addEventListener("submit", ({ target }) => {
  if (target.closest("main")) hasTyping = false;
});
addEventListener("beforeunload", (event) => hasTyping && event.preventDefault());

const editor = document.getElementById("text");
if (editor) {
  const gutter = document.querySelector(".gutter");
  const goTo = (line) => {
    const start = editor.value.split("\n", line - 1).reduce((length, text) => length + text.length + 1, 0);
    editor.focus({ preventScroll: true });
    editor.setSelectionRange(start, start);
    gutter.querySelector(".wanted")?.classList.remove("wanted");
    gutter.children[line - 1]?.classList.add("wanted");
    gutter.children[line - 1]?.scrollIntoView({ block: "nearest" });
  };
  for (const link of document.querySelectorAll("[data-line]")) {
    link.addEventListener("click", (event) => {
      event.preventDefault();
      goTo(Number(link.dataset.line));
    });
  }
  // The box grows with its text, so that the numbers stay beside their lines.
  editor.addEventListener("input", () => {
    const lines = editor.value.split("\n").length + 2;
    while (gutter.children.length < lines) {
      gutter.appendChild(document.createElement("span")).textContent = gutter.children.length;
    }
    editor.rows = gutter.children.length;
  });
}
