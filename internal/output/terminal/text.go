// Package terminal talks to the person at a terminal. Text from a site, a
// browser or a file goes through it, and so cannot act on that terminal.
package terminal

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/term"
)

// Is reports whether a reader or writer is a terminal.
func Is(stream any) bool {
	file, isFile := stream.(interface{ Fd() uintptr })
	return isFile && term.IsTerminal(int(file.Fd()))
}

// Say prints one line, made safe by Line.
func Say(w io.Writer, format string, args ...any) {
	_, _ = fmt.Fprintln(w, Line(fmt.Sprintf(format, args...)))
}

// Line makes text safe to print within a line. What could move the cursor,
// start a new line or reorder the text is spelled out, like \x1b.
func Line(text string) string {
	var safe strings.Builder
	for text != "" {
		r, size := utf8.DecodeRuneInString(text)
		if r == utf8.RuneError && size == 1 || unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp) {
			safe.WriteString(spellOut(text[:size]))
		} else {
			safe.WriteString(text[:size])
		}
		text = text[size:]
	}
	return safe.String()
}

func spellOut(character string) string { return strings.Trim(strconv.QuoteToASCII(character), `"`) }

// ErrBinary is Show's answer to content that is not text.
var ErrBinary = errors.New("the content is binary")

// Show copies text to a terminal as it arrives, and ends its last line. It keeps
// tabs and line breaks, and spells out every other control character.
func Show(screen io.Writer, text io.Reader) error {
	in, out := bufio.NewReader(text), bufio.NewWriter(screen)
	_, err := in.Peek(1)
	if start, _ := in.Peek(in.Buffered()); strings.Contains(string(start), "\x00") {
		return ErrBinary
	}
	for last := '\n'; ; {
		var r rune
		if err == nil {
			r, _, err = in.ReadRune()
		}
		switch {
		case err != nil:
			if last != '\n' {
				_ = out.WriteByte('\n')
			}
			if errors.Is(err, io.EOF) {
				err = nil
			}
			return errors.Join(err, out.Flush())
		case last == '\r' && r != '\n':
			_ = out.WriteByte('\n') // on its own it would let the next text overwrite the line
		}
		if unicode.IsControl(r) && r != '\n' && r != '\t' && r != '\r' {
			_, _ = out.WriteString(spellOut(string(r)))
		} else if r != '\r' {
			_, _ = out.WriteRune(r)
		}
		last = r
		if in.Buffered() == 0 {
			err = out.Flush()
		}
	}
}
