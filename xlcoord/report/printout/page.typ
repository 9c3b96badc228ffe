// Lays out the blocks of document.py. Everything arrives as data, so users' text is never markup.
#let data = json(bytes(sys.inputs.data))
#let rule = 0.4pt + luma(130)

#set document(title: data.title, keywords: "xlcoord-printout", date: none)
#set text(font: "Libertinus Serif", size: 10pt, lang: data.lang, number-width: "tabular", ligatures: false, hyphenate: false)
#set par(leading: 0.5em, spacing: 0.8em)
#set table(stroke: rule, inset: (x: 4pt, y: 3.5pt))
#set table.cell(breakable: false)
#show heading.where(level: 1): set text(size: 14pt)
#show heading.where(level: 2): set text(size: 11pt)
#set page(
  paper: data.paper,
  margin: (x: 17mm, top: 17mm, bottom: 22mm),
  footer: context {
    set text(size: 8pt)
    line(length: 100%, stroke: rule)
    grid(
      columns: (1fr, auto),
      column-gutter: 8pt,
      data.footer,
      [#data.page #counter(page).display() #data.of #counter(page).final().first()],
    )
  },
)

// A word too long for its cell may break anywhere.
#show regex("[^\s\u{200b}]{66,}"): word => word.text.clusters().join("\u{200b}")

#let cell(value) = if type(value) == str { value } else if "bold" in value {
  // This font's bold equals sign closes up into a minus on a screen or a photocopy.
  show "=": set text(font: "New Computer Modern Math", weight: "regular")
  strong(value.bold)
} else if "math" in value {
  show math.equation: set text(top-edge: "bounds", bottom-edge: "bounds")
  show math.frac: math.display
  let formula = eval(value.math, mode: "math")
  // A root cannot break across lines, so a long one shrinks to fit.
  if "sqrt" in value.math {
    layout(room => scale(calc.min(1, room.width / measure(formula).width) * 100%, reflow: true, box(width: measure(formula).width + 1pt, formula)))
  } else { formula }
} else if "blank" in value { v(value.blank * 1mm) } else if "bars" in value {
  // Percentages from -50 to 100 about a zero line, told apart by shade.
  let along(percent) = (calc.clamp(percent, -50, 100) + 50) / 150 * 100%
  box(width: 100%, height: 10pt, {
    for (index, percent) in value.bars.enumerate() {
      if percent != none {
        let width = along(calc.abs(calc.clamp(percent, -50, 100))) - along(0)
        let shade = luma(value.shades.at(index))
        place(dx: along(calc.min(percent, 0)), dy: index * 3.6pt, rect(width: width, height: 3pt, fill: shade, stroke: 0.3pt))
      }
    }
    place(dx: along(0), dy: -3.5pt, line(angle: 90deg, length: 17pt, stroke: 0.8pt))
  })
}

#for block_ in data.blocks {
  if block_.kind == "heading" {
    heading(level: block_.level, block_.text)
  } else if block_.kind == "text" {
    par(block_.text)
  } else if block_.kind == "list" {
    list(..block_.items)
  } else if block_.kind == "verdict" {
    block(width: 100%, stroke: if block_.alarm { 2pt } else { 0.6pt }, inset: 7pt, [#text(size: 13pt, strong(block_.text)) \ #block_.detail])
  } else if block_.kind == "table" {
    set text(size: 9pt)
    let header = block_.header.map(words => table.cell(fill: luma(228), strong(words)))
    table(
      columns: block_.widths.map(width => width * 1fr),
      align: block_.widths.enumerate().map(((index, _)) => horizon + if index in block_.right { right } else { left }),
      ..if header.len() > 0 { (table.header(..header),) },
      ..block_.rows.flatten().map(cell),
    )
  } else if block_.kind == "image" {
    // Drawn near its own size, so that its lettering stays legible: on a turned or larger page if need be.
    let picture(width, height) = align(center, image(bytes(block_.svg), format: "svg", width: width, height: height, fit: "contain"))
    let (width, height) = (block_.width * 1pt, block_.height * 1pt)
    if width < 215mm and height < 260mm {
      picture(0.8 * width, 0.8 * height)
    } else if width < 310mm and height < 220mm {
      page(flipped: true, picture(100%, 100%))
    } else {
      page(width: 0.8 * width + 34mm, height: 0.8 * height + 40mm, picture(100%, 100%))
    }
  } else if block_.kind == "page" {
    pagebreak(weak: true)
  }
}
