package markdown

import (
	"slices"
	"strings"
)

const (
	// maxFill is how many cells spans may add for each real one. Beyond it a table's spans are ignored.
	maxFill = 8
	// maxRepeated is the length up to which a cell's text is repeated in each row that it spans.
	maxRepeated = 100
)

// placeCells gives each cell its column, and repeats it in the rows that it spans. It never
// makes the cells that a span covers, and it gives up if the repeats would outnumber the real cells.
func placeCells(rows []row) (grid [][]cell, fits bool) {
	spare := 0
	for _, r := range rows {
		spare += maxFill * (len(r.cells) + 1)
	}
	var above []cell  // those that reach into this row, from left to right
	var reused []cell // the memory for them
	for i, r := range rows {
		if i > 0 && r.node.Parent != rows[i-1].node.Parent {
			above = nil // A span ends with its group of rows.
		}
		if spare -= len(above); spare < 0 {
			return nil, false
		}
		placed, column := make([]cell, 0, len(r.cells)+len(above)), 0
		for _, x := range r.cells {
			for ; len(above) > 0 && above[0].column <= column; above = above[1:] {
				placed, column = append(placed, above[0]), max(column, above[0].column+above[0].columns)
			}
			x.column = column
			placed, column = append(placed, x), column+x.columns
		}
		placed = append(placed, above...)
		above = reused[:0]
		for _, x := range placed {
			if x.rows--; x.rows > 0 {
				if len(x.text) > maxRepeated {
					x.text = "(as above)"
				}
				above = append(above, x)
			}
		}
		grid, reused = append(grid, placed), above
	}
	columns := usedColumns(grid)
	for _, placed := range grid {
		if len(placed) > 0 {
			last, _ := slices.BinarySearch(columns, placed[len(placed)-1].column)
			spare -= max(0, last+1-len(placed))
		}
	}
	return grid, spare >= 0
}

// usedColumns returns, in order, the columns in which some text starts.
func usedColumns(grid [][]cell) (columns []int) {
	seen := map[int]bool{}
	for _, placed := range grid {
		for _, x := range placed {
			if x.text != "" && !seen[x.column] {
				columns, seen[x.column] = append(columns, x.column), true
			}
		}
	}
	slices.Sort(columns)
	return columns
}

// gridLines leaves out empty rows and columns. The first row is the header, which Markdown requires.
func gridLines(grid [][]cell) (lines []string) {
	columns := usedColumns(grid)
	for _, placed := range grid {
		var line strings.Builder
		written := 0
		for _, x := range placed {
			if x.text != "" {
				at, _ := slices.BinarySearch(columns, x.column)
				line.WriteString(strings.Repeat("|  ", at-written) + "| " + x.text + " ")
				written = at + 1
			}
		}
		if written == 0 {
			continue
		}
		// Only the header must be whole, so a very wide one does not widen every row.
		if missing := len(columns) - written; len(lines) == 0 || missing <= maxFill*len(placed) {
			line.WriteString(strings.Repeat("|  ", missing))
		}
		if lines = append(lines, line.String()+"|"); len(lines) == 1 {
			lines = append(lines, strings.Repeat("|---", len(columns))+"|")
		}
	}
	return lines
}
