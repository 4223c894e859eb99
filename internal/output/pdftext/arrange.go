package pdftext

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"unicode"
)

const (
	// paragraphGap is in heights of a line.
	paragraphGap = 0.9
	// maxColumns bounds the spaces that one line can cost.
	maxColumns = 200
	// minSpaces keep two runs on a line apart.
	minSpaces = 2
)

// A piece is a run that has been turned into text.
type piece struct {
	box
	text    string
	columns int
}

// arrange writes glyphs as lines of text. A PDF has no tables, only text at positions. So each
// run is indented to its position, and an amount under "Credit" stays under that heading.
func arrange(glyphs []glyph) string {
	turnUpright(glyphs)
	byTurns := runsOf(glyphs)
	slices.SortStableFunc(byTurns[:], func(a, b []run) int { return len(b) - len(a) })
	var parts []string
	for _, runs := range byTurns {
		if len(runs) > 0 {
			parts = append(parts, write(linesOf(runs)))
		}
	}
	return strings.Join(parts, "\n\n")
}

// linesOf returns the lines from the top down, each from left to right.
func linesOf(runs []run) (lines [][]piece) {
	slices.SortStableFunc(runs, func(a, b run) int { return cmp.Compare(b.top+b.bottom, a.top+a.bottom) })
	for len(runs) > 0 {
		first, count := runs[0].box, 1
		// A tall watermark must not pull several lines into one.
		for count < len(runs) && first.sharesLine(runs[count].box) && runs[count].height() < 3*first.height() && first.height() < 3*runs[count].height() {
			count++
		}
		slices.SortStableFunc(runs[:count], func(a, b run) int { return cmp.Compare(a.left, b.left) })
		lines, runs = append(lines, piecesOf(runs[:count])), runs[count:]
	}
	return lines
}

// piecesOf joins the runs of a line that belong together. PDFium may hand them out in any order.
func piecesOf(runs []run) (line []piece) {
	joinsAll := isJustified(runs)
	for i := 0; i < len(runs); {
		r := runs[i]
		for i++; i < len(runs); i++ {
			next := runs[i]
			gap := r.distance(next.box)
			touches := math.Abs(gap) < wordGap
			if !joinsAll && !touches && (r.rightToLeft+next.rightToLeft == 0 || gap >= columnGap) {
				break
			}
			next.glyphs[0].afterSpace = !touches
			for _, g := range next.glyphs {
				r.add(g)
			}
		}
		text, columns := r.text()
		line = append(line, piece{r.box, text, columns})
	}
	return line
}

// isJustified recognises a line of prose whose spaces were stretched, which is not a row of a table.
func isJustified(runs []run) bool {
	const minWords, widestGap, widestStretch = 6, 1.5, 2.5
	var gaps []float64
	for i, r := range runs {
		if i > 0 {
			if !unicode.IsLetter(r.glyphs[0].char) && i == len(runs)-1 { // It may be an amount.
				return false
			}
			gaps = append(gaps, runs[i-1].distance(r.box))
		}
		for j, g := range r.glyphs {
			if g.afterSpace && j > 0 {
				gaps = append(gaps, r.glyphs[j-1].distance(g.box))
			}
		}
	}
	slices.Sort(gaps)
	return len(gaps)+1 >= minWords && gaps[len(gaps)-1] < min(widestGap, widestStretch*gaps[len(gaps)/2])
}

// scale returns the left margin, and how many points one character stands for. That is few
// enough for each piece to end before the next begins, so that none is pushed into another column.
func scale(lines [][]piece) (left, columnWidth float64) {
	left = lines[0][0].left
	right, points, columns, tightest := left, 0.0, 0, math.Inf(1)
	for _, line := range lines {
		for i, p := range line {
			left, right = min(left, p.left), max(right, p.right)
			points, columns = points+p.right-p.left, columns+p.columns
			if i+1 < len(line) {
				tightest = min(tightest, (line[i+1].left-p.left)/float64(p.columns+minSpaces))
			}
		}
	}
	average := points / float64(columns)
	return left, max(min(average, max(tightest, average*0.6)), (right-left)/maxColumns, 1e-3)
}

func write(lines [][]piece) string {
	left, columnWidth := scale(lines)
	var text strings.Builder
	for i, line := range lines {
		if i > 0 {
			text.WriteByte('\n')
			if lines[i-1][0].bottom-line[0].top > paragraphGap*line[0].height() {
				text.WriteByte('\n')
			}
		}
		column := 0
		for j, p := range line {
			spaces := min(max(0, int(math.Round((p.left-left)/columnWidth))-column), maxColumns)
			if j > 0 {
				spaces = max(spaces, minSpaces)
			}
			text.WriteString(strings.Repeat(" ", spaces) + p.text)
			column += spaces + p.columns
		}
	}
	return text.String()
}
