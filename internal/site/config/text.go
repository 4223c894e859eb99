package config

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/pelletier/go-toml/v2"
	utf16 "golang.org/x/text/encoding/unicode"
)

// looseText undoes UTF-16 and gives the text LF line ends. It may still hold bytes that are not UTF-8.
func looseText(data []byte) string {
	if order, wide := utf16Order(data); wide {
		// The decoder replaces what it cannot read, and never fails.
		data, _ = utf16.UTF16(order, utf16.UseBOM).NewDecoder().Bytes(data)
	}
	text := strings.TrimRight(string(data), "\x1a") // the end mark of DOS tools
	return strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text)
}

// decodeText turns a file as editors save it into UTF-8 with LF line ends.
func decodeText(data []byte) ([]byte, *problem) {
	lines := strings.Split(looseText(data), "\n")
	for i, line := range lines {
		line = strings.TrimLeft(line, "\ufeff") // joining files leaves a byte order mark on a later line too
		if strings.HasPrefix(strings.TrimSpace(line), "#") {
			line = strings.ToValidUTF8(line, "?")
		}
		if !utf8.ValidString(line) || strings.Contains(line, "\x00") {
			return nil, &problem{line: i + 1, message: "this line is not UTF-8 text", remedy: "Save the file with the encoding UTF-8."}
		}
		lines[i] = line
	}
	return []byte(strings.Join(lines, "\n")), nil
}

// utf16Order knows UTF-16 by its byte order mark, or by the zero half of a first ASCII character.
func utf16Order(data []byte) (order utf16.Endianness, wide bool) {
	switch {
	case len(data) < 2:
	case bytes.HasPrefix(data, []byte{0xff, 0xfe}), data[0] != 0 && data[1] == 0:
		return utf16.LittleEndian, true
	case bytes.HasPrefix(data, []byte{0xfe, 0xff}), data[0] == 0 && data[1] != 0:
		return utf16.BigEndian, true
	}
	return order, false
}

var (
	assignment    = regexp.MustCompile(`^\s*([\w.-]+)\s*=`)
	unquotedValue = regexp.MustCompile(`^\s*[\w.-]+\s*=\s*\[?\s*[^\s"'\[{]`)
	colonForEqual = regexp.MustCompile(`^\s*"?[\w.-]+"?\s*:`)
	windowsPath   = regexp.MustCompile(`"[^"]*\\`)
)

// syntaxProblem explains a line that is not TOML. It never quotes the line,
// which may hold a secret pasted by mistake.
func (f *file) syntaxProblem(text []byte, err error) *problem {
	p := &problem{message: strings.TrimPrefix(err.Error(), "toml: ")}
	var decodeError *toml.DecodeError
	if !errors.As(err, &decodeError) {
		return p
	}
	var column int
	p.line, column = decodeError.Position()
	lines := strings.Split(string(text), "\n")
	line := lines[min(p.line, len(lines))-1]
	if name := assignment.FindStringSubmatch(line); name != nil {
		p.key = splitKey(name[1])
	}
	culprit, _ := utf8.DecodeRuneInString(line[min(column-1, len(line)):])
	switch {
	case strings.Contains(p.message, "already"):
		p.advise("Keep one of the two. A table that repeats, like tokens, has double brackets: %s.", f.heading("[[sites.NAME.tokens]]"))
	case strings.HasPrefix(strings.TrimSpace(line), "```"):
		p.message = "this line is a Markdown code fence"
		p.advise("Delete it, and the one at the end of what was pasted.")
	case strings.ContainsAny(line, "“”„‘’«»"):
		p.message = "this line has typographic quotes"
		p.advise(`Replace them with straight ones: "like this".`)
	case culprit > unicode.MaxASCII && (unicode.IsSpace(culprit) || unicode.Is(unicode.Cf, culprit)):
		p.message = fmt.Sprintf("column %d has the invisible character %U", utf8.RuneCountInString(line[:column-1])+1, culprit)
		p.advise("Delete it, or replace it with a plain space. It often comes along with text copied from a web page.")
	case strings.Contains(p.message, "escape") && windowsPath.MatchString(line):
		p.advise(`Put a path with backslashes in single quotes: 'C:\tools\server.exe'.`)
	case colonForEqual.MatchString(line), strings.HasPrefix(strings.TrimSpace(line), "{"):
		p.advise(`The file is TOML, not JSON or YAML. Write key = "value".`)
	case unquotedValue.MatchString(line):
		p.message = "the value is not quoted text, a number, true or false"
		p.advise(`Put text in quotes: key = "value". Write true and false in lower case.`)
	}
	return p
}

func splitKey(dotted string) key {
	var k key
	for name := range strings.SplitSeq(dotted, ".") {
		k = append(k, name)
	}
	return k
}
