// The guide, whose pages travel inside the offline page.
"use strict";

field.guide = (() => {
  const pageOf = (name) => [...document.querySelectorAll("template[data-guide]")].find((page) => page.dataset.guide === name);

  function view(name = "field.md", section = "") {
    const page = pageOf(name);
    if (!page) return null;
    const body = field.h("article.panel.manual", { lang: "zh-Hans" }, page.content.cloneNode(true));
    for (const link of body.querySelectorAll("a[href]:not([href^=http])")) {
      const [file, anchor = ""] = link.getAttribute("href").split("#");
      link.href = pageOf(file || name) ? `#/guide/${file || name}/${anchor}` : `/p/${field.programme}/docs/guide/${file}#${anchor}`;
    }
    const heading = [...body.querySelectorAll("[id]")].find(({ id }) => encodeURIComponent(id) === section);
    return { title: page.dataset.title, body, shown: () => heading && setTimeout(() => heading.scrollIntoView()) };
  }

  return { view };
})();
