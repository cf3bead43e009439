// Lays out the JSON of reports/render/layout.py on A4.
#let report = json(bytes(sys.inputs.report))
// Noto sets these a whole character wide, which suits neither units nor English.
#let narrow = (name: "Libertinus Serif", covers: regex(if report.language == "zh" { "[·√]" } else { "[·√“”‘’]" }))
#let serif = (narrow, "Noto Serif SC", "Libertinus Serif", "DejaVu Sans")
#let sans = (narrow, "Noto Sans SC", "DejaVu Sans")
#let grey = luma(85)
#let shade = luma(240)
#let rule = 0.4pt + luma(120)

#set document(title: (report.title + " " + report.subject).trim(), author: report.programme)
#set text(font: serif, size: 10.5pt, lang: report.language, cjk-latin-spacing: none, ligatures: false)
#set par(leading: 0.7em, spacing: 0.9em, linebreaks: "simple")
#set sub(typographic: false)
#set super(typographic: false)
#set table(stroke: rule, inset: (x: 3.5pt, y: 4.5pt))
#set page(
  paper: "a4",
  margin: (x: 20mm, top: 26mm, bottom: 22mm),
  header: {
    set text(size: 8pt, fill: grey)
    grid(columns: (1fr, auto), gutter: 1em, align: bottom, report.programme, report.standing)
    v(-0.5em)
    line(length: 100%, stroke: rule)
    context {
      let page = here().page()
      let begun = query(<table-start>).filter(mark => mark.location().page() < page)
      let ended = query(<table-end>).filter(mark => mark.location().page() < page)
      if begun.len() > ended.len() {
        place(bottom + center, dy: 6mm, text(font: sans, size: 10pt, fill: black, begun.last().value))
      }
    }
  },
  footer: context {
    let numbers = (n: str(here().page()), total: str(counter(page).final().first()))
    align(center, text(size: 8pt, fill: grey, report.page.map(part => numbers.at(part, default: part)).join()))
  },
  foreground: if report.watermark != "" {
    rotate(-35deg, text(font: sans, size: 110pt, fill: rgb(150, 40, 40, 28), report.watermark))
  },
)
// The bundled fonts have one weight; a thin outline stands in for bold.
#let heavy(size, body) = text(font: sans, size: size, weight: "regular", stroke: size / 70 + black, body)
#show heading: it => block(above: 1.5em, below: 0.9em, sticky: true, heavy(
  if it.level == 1 { 12pt } else { 10.5pt },
  it.body,
))

#let small(body) = if body != "" { block(above: 0.7em, text(size: 8.5pt, fill: grey, body)) }
#let caption(body) = align(center, text(font: sans, size: 10pt, body))
#let formula(runs) = runs.map(((piece, script)) => {
  if script == "sub" { sub(piece) } else if script == "sup" { super(piece) } else { piece }
}).join()

#let data-table(it) = {
  block(above: 1.3em, below: 0.7em, sticky: true, width: 100%, {
    caption(it.title)
    if it.units != "" { align(right, text(size: 8.5pt, it.units)) }
  })
  set text(size: if it.headers.len() > 8 { 7.5pt } else { 8.5pt })
  set par(leading: 0.5em)
  let cells = it.rows.flatten()
  // The page's header says that a table goes on, from these marks in its first and last cells.
  let marked(index, cell) = {
    if index == 0 [#metadata(it.continued)<table-start>]
    cell
    if index == cells.len() - 1 [#metadata(none)<table-end>]
  }
  let last = if it.total { it.rows.len() } else { -1 }
  table(
    columns: it.widths.map(share => share * 1fr),
    align: it.numeric.map(numeric => horizon + if numeric { right } else { left }),
    fill: if it.total { (_, y) => if y == last { shade } },
    table.header(..it.headers.map(label => table.cell(align: center + horizon, fill: shade, text(font: sans, label)))),
    ..cells.enumerate().map(((index, cell)) => table.cell(breakable: cell.len() > 2500, marked(index, cell))),
  )
  small(it.note)
}

#let blocks = (
  heading: it => heading(level: it.level, it.text),
  paragraph: it => if it.small { small(it.text) } else { par(it.text) },
  verdict: it => block(width: 100%, stroke: 0.9pt, inset: 9pt, breakable: false, {
    heavy(12pt, it.text)
    if it.detail != "" { par(it.detail) }
  }),
  figures: it => {
    let across = if it.items.len() == 4 { 2 } else { calc.min(3, it.items.len()) }
    table(columns: (1fr,) * across, inset: 7pt, ..it.items.map(item => table.cell(breakable: false, {
      set par(spacing: 0.7em, leading: 0.5em)
      par(text(font: sans, size: 9pt, item.label))
      par(heavy(14pt, item.value) + text(size: 9pt, " " + item.unit))
      for line in (item.interval, item.detail) { if line != "" { par(text(size: 8.5pt, line)) } }
    })))
  },
  facts: it => block(breakable: it.items.len() > 6 or it.items.map(item => item.value.len()).sum() > 1500, {
    set text(size: 9.5pt)
    table(
      columns: (27%, 1fr), align: horizon, inset: 5pt, fill: (x, _) => if x == 0 { shade },
      ..it.items.map(item => (text(font: sans, item.label), item.value)).flatten(),
    )
  }),
  table: it => if it.landscape { page(flipped: true, data-table(it)) } else {
    let short = it.rows.len() <= 10 and it.rows.flatten().map(str.len).sum(default: 0) < 2000
    block(above: 1.3em, breakable: not short, data-table(it))
  },
  working: it => block(above: 1.2em, breakable: it.steps.len() > 8, {
    block(below: 0.6em, sticky: true, text(font: sans, size: 10pt, it.title))
    set text(size: 9pt)
    table(
      columns: (24%, 1fr), stroke: (x: none, y: rule), inset: 5pt,
      ..it.steps.map(step => {
        let lines = step.lines.map(formula)
        if step.result != "" { lines.push(text(font: sans, step.result)) }
        (step.label, table.cell(breakable: false, lines.join(" = ")))
      }).flatten(),
    )
  }),
  notes: it => {
    set text(size: 9.5pt)
    let body = {
      if it.title != "" { block(sticky: true, text(font: sans, it.title)) }
      if it.items.len() == 1 { it.items.first() } else { enum(numbering: "(1)", spacing: 0.8em, ..it.items) }
    }
    if it.tone == "warning" { block(width: 100%, stroke: (left: 2pt + grey), inset: (left: 8pt, y: 4pt), body) } else { block(body) }
  },
  chart: it => block(width: 100%, breakable: false, above: 1.2em, below: 1.2em, {
    align(center, image("chart-" + str(it.index) + ".png", width: 150mm, alt: it.title))
    v(-0.4em)
    caption(it.title)
    small(it.note)
  }),
)

#align(center, {
  block(heavy(18pt, report.title))
  if report.subject != "" { block(text(font: sans, size: 12pt, report.subject)) }
})
#v(0.6em)

// The last block, unless it is a long table, shares the page of the signatures.
#for it in report.blocks {
  let rows = it.at("rows", default: ())
  let short = rows.len() <= 15 and rows.flatten().map(str.len).sum(default: 0) < 2000
  if "before_signing" in it and short and not it.at("landscape", default: false) {
    block(sticky: true, breakable: false, width: 100%, blocks.at(it.type)(it))
  } else { blocks.at(it.type)(it) }
}

#block(breakable: false, {
  set text(size: 9.5pt)
  let signing = report.signing
  table(
    columns: (13%, 1fr, 20%, 15%, 48mm), align: center + horizon, inset: (x: 4pt, y: 15pt),
    ..signing.headers.map(label => table.cell(fill: shade, inset: 5pt, text(font: sans, label))),
    table.cell(rowspan: 4, align: center + bottom, inset: 6pt, text(fill: grey, size: 8.5pt, signing.seal)),
    ..signing.rows.flatten(),
  )
  small(report.colophon)
})

#if report.annexes.len() > 0 { pagebreak(weak: true) }
#for it in report.annexes { blocks.at(it.type)(it) }
