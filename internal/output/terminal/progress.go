package terminal

import (
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/dustin/go-humanize"
)

const redrawEvery = 100 * time.Millisecond

// Progress counts the bytes written to it, and shows the count on one line.
type Progress struct {
	screen         io.Writer
	done, total    int64
	started, drawn time.Time
	width          int // of the line now on the screen
}

// NewProgress starts to count towards total, which is negative if unknown.
func NewProgress(screen io.Writer, total int64) *Progress {
	now := time.Now()
	return &Progress{screen: screen, total: total, started: now, drawn: now}
}

func (p *Progress) Write(data []byte) (int, error) {
	p.done += int64(len(data))
	if time.Since(p.drawn) >= redrawEvery {
		line := Size(p.done)
		if p.total >= p.done && p.total > 0 {
			line += fmt.Sprintf(" of %s (%d%%)", Size(p.total), p.done*100/p.total)
		}
		p.draw(fmt.Sprintf("%s, %s/s", line, Size(int64(float64(p.done)/time.Since(p.started).Seconds()))))
	}
	return len(data), nil
}

// Clear takes the line off the screen.
func (p *Progress) Clear() {
	if p.width > 0 {
		p.draw("")
		_, _ = io.WriteString(p.screen, "\r")
	}
}

// draw overwrites with spaces, which needs no escape sequence and so works in every console.
func (p *Progress) draw(line string) {
	_, _ = io.WriteString(p.screen, "\r"+line+strings.Repeat(" ", max(0, p.width-len(line))))
	p.width, p.drawn = len(line), time.Now()
}

// Size spells a number of bytes for people, like "12 MB".
func Size(bytes int64) string { return humanize.Bytes(uint64(max(bytes, 0))) }
