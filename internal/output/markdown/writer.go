package markdown

import (
	"bytes"
	"slices"
	"strings"
	"unicode"
)

// maxIndents bounds what each line can cost, however deeply lists and quotes are nested.
const maxIndents = 10

// The kinds of gap between two pieces of text. A wider one replaces a narrower one.
const (
	noGap = iota
	spaceGap
	lineGap
	paragraphGap
)

// A writer appends Markdown. It holds back gaps, list markers and marks such as **
// until text follows them, so an empty element leaves nothing behind.
type writer struct {
	out     []byte
	gap     int
	indents []indent
	marks   []mark
	// lineBreak stands for a new line where there can be none: "<br>" in a cell, " " in a link or a heading.
	lineBreak string
	inCell    bool
	inLink    bool
	// closed is the mark that was written last, if nothing has followed it.
	closed string
}

// An indent starts each line of a list item or a quote.
type indent struct {
	first, rest string
	isUsed      bool
}

type mark struct {
	open, close string
	isWritten   bool
}

func (w *writer) separate(gap int) { w.gap = max(w.gap, gap) }

func (w *writer) atLineStart() bool {
	return w.lineBreak == "" && (len(w.out) == 0 || w.gap >= lineGap)
}

// raw writes Markdown that has no line break in it.
func (w *writer) raw(markdown string) {
	w.settle()
	if w.inCell {
		markdown = strings.ReplaceAll(markdown, "|", `\|`)
	}
	w.out = append(w.out, markdown...)
}

// text writes a page's text, with its white space collapsed.
func (w *writer) text(text string) {
	for text != "" {
		end := strings.IndexFunc(text, unicode.IsSpace)
		if end < 0 {
			end = len(text)
		}
		if end == 0 {
			w.separate(spaceGap)
			text = strings.TrimLeftFunc(text, unicode.IsSpace)
			continue
		}
		startsLine := w.atLineStart()
		w.settle()
		w.out = appendWord(w.out, text[:end], place{startsLine, w.inLink, w.inCell})
		text = text[end:]
	}
}

// lines writes finished lines, such as those of a table, as a paragraph.
func (w *writer) lines(lines ...string) {
	w.closeMarks()
	marks := w.marks
	w.marks = nil
	w.separate(paragraphGap)
	for _, line := range lines {
		w.raw(line)
		w.separate(lineGap)
	}
	w.separate(paragraphGap)
	w.marks = marks
}

// settle writes what was held back.
func (w *writer) settle() {
	isFirst := len(w.out) == 0
	switch {
	case isFirst || w.gap == noGap:
	case w.gap == spaceGap || w.lineBreak == " ":
		w.out = append(w.out, ' ')
	case w.lineBreak != "":
		w.out = append(w.out, w.lineBreak...)
	default:
		w.closeMarks()
		w.out = append(w.out, '\n')
		if w.gap == paragraphGap {
			for _, in := range w.indents {
				if in.isUsed {
					w.out = append(w.out, in.rest...)
				}
			}
			w.out = append(bytes.TrimRight(w.out, " "), '\n')
		}
	}
	if isFirst || w.gap >= lineGap {
		w.writeIndents()
	}
	for i := range w.marks {
		switch m := &w.marks[i]; {
		case m.isWritten:
			continue
		case w.gap == noGap && w.closed == m.open: // **a****b** would not be bold.
			w.out, m.isWritten = w.out[:len(w.out)-len(m.close)], true
		default:
			w.out, m.isWritten = append(w.out, m.open...), true
		}
		w.closed = ""
	}
	w.gap, w.closed = noGap, ""
}

func (w *writer) writeIndents() {
	for i := range w.indents {
		if in := &w.indents[i]; !in.isUsed {
			w.out, in.isUsed = append(w.out, in.first...), true
		} else if w.lineBreak == "" {
			w.out = append(w.out, in.rest...)
		}
	}
}

func (w *writer) closeMarks() {
	for i := len(w.marks) - 1; i >= 0; i-- {
		if m := &w.marks[i]; m.isWritten {
			w.out, m.isWritten = append(w.out, m.close...), false
		}
	}
}

// marked puts what content writes between two marks, unless it is within the same marks already.
func (w *writer) marked(opening, closing string, content func()) {
	if slices.ContainsFunc(w.marks, func(m mark) bool { return m.open == opening }) {
		content()
		return
	}
	w.marks = append(w.marks, mark{open: opening, close: closing})
	content()
	last := len(w.marks) - 1
	if w.marks[last].isWritten {
		w.out, w.closed = append(w.out, closing...), ""
		if opening == closing {
			w.closed = closing
		}
	}
	w.marks = w.marks[:last]
}

// indented starts the first line that content writes with first, and each later one with rest.
func (w *writer) indented(first, rest string, content func()) {
	w.separate(lineGap)
	if len(w.indents) == maxIndents || w.lineBreak == " " {
		content()
	} else {
		w.indents = append(w.indents, indent{first: first, rest: rest})
		content()
		w.indents = w.indents[:len(w.indents)-1]
	}
	w.separate(lineGap)
}
