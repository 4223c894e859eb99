package pdftext

import (
	"cmp"
	"math"
	"slices"
	"unicode"
	"unicode/utf16"

	"golang.org/x/text/unicode/norm"
	"golang.org/x/text/width"
)

// Distances are in heights of a line, so that they fit any size of type.
const (
	wordGap = 0.12
	// columnGap is wider than any space between words.
	columnGap = 0.8
)

// A box is in points, from the bottom left of the page.
type box struct{ left, right, bottom, top float64 }

func (b box) height() float64 { return b.top - b.bottom }

// sharesLine reports whether most of the smaller box is at the level of the other.
func (b box) sharesLine(other box) bool {
	return min(b.top, other.top)-max(b.bottom, other.bottom) >= min(b.height(), other.height())/2
}

// distance is the gap between two boxes on a line, in heights of that line.
func (b box) distance(other box) float64 {
	return max(other.left-b.right, b.left-other.right) / max(b.height(), other.height(), 1e-3)
}

type glyph struct {
	char rune
	box
	turns int // quarter turns, clockwise
	// isGuess marks a space that is not in the file, which PDFium put where it saw a gap.
	isGuess bool
	// afterSpace is set once the spaces themselves have been left out.
	afterSpace bool
}

func (g glyph) isRightToLeft() bool {
	return g.char >= 0x590 && !unicode.IsDigit(g.char) && unicode.In(g.char, unicode.Hebrew, unicode.Arabic)
}

// turnUpright makes sideways text readable.
func turnUpright(glyphs []glyph) {
	for start := 0; start < len(glyphs); {
		// PDFium shares out a ligature's box from left to right, even when its letters run up or down.
		whole, end := glyphs[start], start+1
		for ; whole.turns%2 == 1 && end < len(glyphs) && glyphs[end].top == whole.top && math.Abs(glyphs[end].left-whole.right) < 0.01; end++ {
			whole.right = glyphs[end].right
		}
		for range whole.turns {
			whole.box = box{left: -whole.top, right: -whole.bottom, bottom: whole.left, top: whole.right}
		}
		for ; start < end; start++ {
			glyphs[start].box = whole.box
		}
	}
}

// A run is text with no wide gap in it, such as a line of a paragraph or a cell of a table.
type run struct {
	box
	glyphs      []glyph
	rightToLeft int // how many of them are of such a script
}

// runsOf returns the runs for each number of quarter turns.
func runsOf(glyphs []glyph) (byTurns [4][]run) {
	// In a file that has its own spaces, a gap without one is the edge of a cell, however narrow.
	own, guessed := 0, 0
	for _, g := range glyphs {
		if g.char == ' ' && g.isGuess {
			guessed++
		} else if g.char == ' ' {
			own++
		}
	}
	hasOwnSpaces := own > 0 && own*5 >= guessed

	var previous glyph
	var afterOwn, afterGuess bool
	for _, g := range glyphs {
		if unicode.IsSpace(g.char) {
			afterOwn, afterGuess = afterOwn || !g.isGuess, afterGuess || g.isGuess
			continue
		}
		runs := &byTurns[g.turns]
		isNew := len(*runs) == 0 || g.turns != previous.turns
		if !isNew {
			last := (*runs)[len(*runs)-1]
			gap := last.distance(g.box)
			isNew = !last.sharesLine(g.box) || gap > columnGap || hasOwnSpaces && !afterOwn && afterGuess && gap > 2*wordGap
			g.afterSpace = afterOwn || afterGuess && gap > wordGap
		}
		if isNew {
			*runs, g.afterSpace = append(*runs, run{box: g.box}), false
		}
		(*runs)[len(*runs)-1].add(g)
		previous, afterOwn, afterGuess = g, false, false
	}
	return byTurns
}

func (r *run) add(g glyph) {
	if g.height() > r.height() && len(r.glyphs) > 0 && r.glyphs[0].box == r.glyphs[len(r.glyphs)-1].box {
		r.bottom, r.top = g.bottom, g.top // The run began with something small, such as a ligature.
	}
	r.glyphs, r.left, r.right = append(r.glyphs, g), min(r.left, g.left), max(r.right, g.right)
	if g.isRightToLeft() {
		r.rightToLeft++
	}
}

// reorder puts Hebrew or Arabic in the order of reading. It goes by position, since files store such text in either order.
func (r *run) reorder() {
	glyphs := r.glyphs
	slices.SortStableFunc(glyphs, func(a, b glyph) int { return cmp.Compare(b.right, a.right) })
	readsFromLeft := func(g glyph) bool { return !g.isRightToLeft() && (unicode.IsLetter(g.char) || unicode.IsDigit(g.char)) }
	for start := 0; start < len(glyphs); start++ {
		if !readsFromLeft(glyphs[start]) {
			continue
		}
		end := start
		for next := start; next < len(glyphs) && !glyphs[next].isRightToLeft(); next++ {
			if readsFromLeft(glyphs[next]) {
				end = next
			}
		}
		slices.Reverse(glyphs[start : end+1])
		start = end
	}
	var before box // of the word so far
	for i := range glyphs {
		g := &glyphs[i]
		if g.afterSpace = i > 0 && before.distance(g.box) > wordGap; i == 0 || g.afterSpace {
			before = g.box
		}
		before.left, before.right = min(before.left, g.left), max(before.right, g.right)
	}
}

// text also returns how wide the text is in a font of fixed width.
func (r *run) text() (_ string, columns int) {
	if r.rightToLeft*2 > len(r.glyphs) {
		r.reorder()
	}
	var text []rune
	var wasRaised bool
	for _, g := range r.glyphs {
		isRaised := g.height() < r.height()*0.9 && g.bottom > r.bottom+r.height()*0.25
		if g.afterSpace {
			text = append(text, ' ')
		} else if isRaised && !wasRaised && unicode.IsDigit(g.char) {
			text = append(text, '^') // Otherwise $25 and a small 99 would read $2599.
		}
		text, wasRaised = appendChar(text, g.char), isRaised
	}
	for _, char := range text {
		columns++
		if char > unicode.MaxLatin1 && width.LookupRune(char).Kind() == width.EastAsianWide {
			columns++
		}
	}
	return string(text), columns
}

func appendChar(text []rune, char rune) []rune {
	switch last := len(text) - 1; {
	case char == 2 || char == 0xFFFE: // PDFium's marks for a hyphen at the end of a line
		return append(text, '-')
	case unicode.IsControl(char):
		return append(text, unicode.ReplacementChar)
	case last >= 0 && utf16.IsSurrogate(text[last]) && utf16.IsSurrogate(char):
		return append(text[:last], utf16.DecodeRune(text[last], char))
	case 0xFB00 <= char && char <= 0xFEFC || 0x2F00 <= char && char <= 0x2FD5: // ligatures, and other forms that a font puts for plain letters
		return append(text, []rune(norm.NFKC.String(string(char)))...)
	}
	return append(text, char)
}
