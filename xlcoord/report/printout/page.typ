// Lays out the blocks of document.py. Everything arrives as data, so users' text is never markup.
#let data = json("data.json")
#let rule = 0.4pt + luma(150)

// Typst reuses the layout of a cell from one report in the next only if all the styles around it are the same.
// So the title is set in a scope of its own, and the footer looks its words up.
#let own-words = {
  set document(title: data.title, keywords: "xlcoord-printout", date: none)
  [#metadata(data.footer)<footer>]
}

#set text(font: ("Libertinus Serif", "DejaVu Sans"), size: 9.5pt, lang: data.lang, number-width: "tabular", ligatures: false, hyphenate: false)
#set par(leading: 0.45em, spacing: 0.7em, linebreaks: "simple")
#set block(spacing: 0.7em)
#set table(stroke: rule, inset: (x: 3pt, y: 2.6pt))
#show heading: set block(above: 1em, below: 0.55em)
#show heading.where(level: 1): set text(size: 12.5pt)
#show heading.where(level: 2): set text(size: 10pt)
#show math.equation: set text(top-edge: "bounds", bottom-edge: "bounds")
#show math.frac: math.display
#set page(
  paper: data.paper,
  margin: (x: 16mm, top: 14mm, bottom: 18mm),
  footer: context text(size: 8pt)[
    #let words = query(<footer>).first().value
    #words.report #h(1fr) #words.page #counter(page).display() #words.of #counter(page).final().first()
  ],
)

#let shrunk(body) = layout(room => {
  let size = measure(body)
  if size.width <= room.width { body } else { scale(room.width / size.width * 100%, reflow: true, box(width: size.width + 1pt, body)) }
})

// Percentages from -50 to 100 about a zero line, told apart by shade.
#let bars(percents) = {
  let along(percent) = (calc.clamp(percent, -50, 100) + 50) / 150 * 100%
  box(width: 100%, height: 10pt, {
    for (index, percent) in percents.enumerate() {
      if percent != none {
        let width = along(calc.abs(calc.clamp(percent, -50, 100))) - along(0)
        let bar = rect(width: width, height: 3pt, fill: luma((0, 255, 160).at(index)), stroke: 0.3pt)
        place(dx: along(calc.min(percent, 0)), dy: index * 3.6pt, bar)
      }
    }
    place(dx: along(0), dy: -2.5pt, line(angle: 90deg, length: 15pt, stroke: 0.8pt))
  })
}

#let cell(value) = if type(value) == str { value } else if type(value) == array { value.map(cell).join() } else if "bold" in value {
  text(weight: "bold", fill: rgb(value.ink), value.bold)
} else if "math" in value {
  // A root cannot break across lines, so a long one shrinks to fit.
  let formula = eval(value.math, mode: "math")
  if "sqrt" in value.math and value.math.len() > 40 { shrunk(formula) } else { formula }
} else if "small" in value { text(size: 7pt, cell(value.small)) } else if "mark" in value {
  super(typographic: false, size: 6pt, value.mark)
} else if "blank" in value { v(value.blank * 1mm) } else if "bars" in value { bars(value.bars) }

#let show-block(it) = if it.kind == "title" {
  block(below: 0.8em, text(size: 16pt, weight: "bold", it.text))
} else if it.kind == "heading" {
  heading(level: it.level, it.text)
} else if it.kind == "text" {
  block(sticky: it.sticky, text(size: 9pt, cell(it.text)))
} else if it.kind == "list" {
  text(size: 8.5pt, list(..it.items.map(cell)))
} else if it.kind == "verdict" {
  block(width: 100%, stroke: if it.alarm { 2pt } else { 0.6pt }, inset: 7pt, [#text(size: 13pt, strong(it.text)) \ #it.detail])
} else if it.kind == "table" {
  set text(size: it.size * 1pt)
  set table.cell(breakable: it.breaks == "anywhere")
  let width = calc.quo(it.widths.len(), it.folds)
  let body = table(
    columns: it.widths.map(width => width * 1fr),
    ..if it.folds > 1 { (column-gutter: range(1, it.widths.len()).map(index => if calc.rem(index, width) == 0 { 6pt } else { 0pt })) },
    align: range(it.widths.len()).map(index => horizon + if calc.rem(index, width) in it.right { right } else { left }),
    ..if it.header.len() > 0 {
      (table.header(..it.header.map(words => table.cell(fill: luma(228), text(weight: "bold", cell(words))))),)
    },
    ..it.cells.map(cell),
  )
  if it.breaks == "nowhere" { block(breakable: false, body) } else { body }
} else if it.kind == "image" {
  let picture = image(bytes(it.svg), format: "svg", width: it.width * 1pt)
  // One that is higher than a page gets a page of its own size, so that its lettering stays legible.
  if it.height > 690 { page(height: it.height * 1pt + 45mm, picture) } else { align(center, picture) }
} else if it.kind == "together" {
  block(breakable: false, above: 1em, it.blocks.map(show-block).join())
} else if it.kind == "cut" {
  block(spacing: 1.1em, line(length: 100%, stroke: (thickness: 0.5pt, dash: "dashed")))
} else if it.kind == "page" {
  pagebreak(weak: true)
}

// Typst repeats a hyphen where it breaks a Spanish line, which would turn bus 1-2 into 1--2.
#let body = text(lang: "en", data.blocks.map(show-block).join())
#own-words
#if data.one_page {
  layout(room => {
    let whole = block(width: room.width, body)
    scale(calc.min(1, room.height / (measure(whole).height + 2pt)) * 100%, reflow: true, whole)
  })
} else { body }
