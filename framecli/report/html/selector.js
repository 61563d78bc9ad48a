// Shows the results of one case or analysis. The style sheet prints all of them whatever is chosen.
(() => {
  "use strict";
  const select = document.getElementById("case");
  const sections = [...document.querySelectorAll("section.result")];

  function show() {
    for (const section of sections) {
      section.classList.toggle("unchosen", select.value !== "" && section.id !== select.value);
    }
  }

  document.getElementById("chooser").hidden = sections.length < 2;
  select.addEventListener("change", (event) => {
    show();
    const top = document.getElementById("viewer") || document.getElementById(select.value);
    if (event.isTrusted && top) top.scrollIntoView();
  });
  // A link to a section that is not shown chooses it.
  document.addEventListener("click", (event) => {
    const link = event.target.closest("a[href^='#result-']");
    if (link && select.value) {
      select.value = link.hash.slice(1);
      select.dispatchEvent(new Event("change"));
    }
  });
  addEventListener("pageshow", show); // the browser may have restored an earlier choice
})();
