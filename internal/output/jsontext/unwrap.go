// Package jsontext finds JSON in the wrappers that sites put around it, outlines its shape, and writes it for a model.
package jsontext

import (
	"encoding/json"
	"errors"
	"io"
	"regexp"
	"strings"
	"sync"
)

// wrapperLength is how far into a text the JSON may start.
const wrapperLength = 512

var wrapper = sync.OnceValue(func() *regexp.Regexp {
	// These keep another site from loading the JSON as a script.
	const guard = `\)\]\}'?,?|\]\)\}while\(1\);</x>(?://)?|(?:while\s*\(\s*(?:1|true)\s*\)|for\s*\(\s*;\s*;\s*\))\s*;?|throw\s[^;{\[]*;(?:\s*<[^>]*>)?|\{\}\s*&&|&&&START&&&`
	const comment = `/\*\*/|/\*(?:-secure-)?|<!--|(?://\s*)?<!\[CDATA\[`
	const name = `[A-Za-z_$][\w$]*(?:\.[\w$]+|\[["'][\w$-]+["']\])*`
	const assignment = `(?P<assignment>(?:(?:var|let|const)\s+)?` + name + `\s*=\s*(?:JSON\.parse\()?)`
	const callback = `(?:typeof ` + name + ` ===? ['"]function['"] && |` + name + `\s*&&\s*)?(?:` + name + `\s*)?\(`
	return regexp.MustCompile(`^\s*(?:(?:` + guard + `|` + comment + `)\s*)*(?:` + assignment + `|` + callback + `)?\s*`)
})

// Unwrap returns the JSON in text, without a guard such as `while(1);`, a callback, a comment or
// an assignment. Of an event stream it returns the data. Other text is returned as it is.
func Unwrap(text string) string {
	if data := eventData(text); data != "" {
		return data
	}
	trimmed := strings.TrimLeft(text, " \t\r\n")
	if trimmed == "" || strings.ContainsRune(`{["0123456789-`, rune(trimmed[0])) && !strings.HasPrefix(trimmed, "{}") {
		return text
	}
	match := wrapper().FindStringSubmatch(trimmed[:min(len(trimmed), wrapperLength)])
	prefix, rest, isAssignment := match[0], trimmed[len(match[0]):], match[1] != ""
	if !strings.ContainsAny(prefix, "(*<") && !isAssignment || strings.HasSuffix(strings.TrimSpace(prefix), ";") {
		return rest // A guard has no end, and may come before several values.
	}
	decoder := json.NewDecoder(strings.NewReader(rest))
	var value json.RawMessage
	if decoder.Decode(&value) != nil || !isAssignment && strings.Trim(rest[decoder.InputOffset():], " \t\r\n);*/]->") != "" {
		return text
	}
	var quoted string
	if strings.HasSuffix(strings.TrimSpace(prefix), "JSON.parse(") && json.Unmarshal(value, &quoted) == nil {
		return quoted
	}
	return string(value)
}

// IsWrapped reports whether a text starts with one of the wrappers, and then an object or an array.
func IsWrapped(start string) bool {
	start = start[:min(len(start), wrapperLength)]
	if !strings.ContainsAny(start, "{[") || strings.HasPrefix(start, "<") && !strings.HasPrefix(start, "<!--") {
		return false
	}
	rest := start[len(wrapper().FindString(start)):]
	return strings.HasPrefix(rest, "{") || strings.HasPrefix(rest, "[")
}

var dataStart = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^[\[\s]*(\{\s*(\\?["']|[\w$]+\s*:)|\[\s*")`) })

// StartsLikeData reports whether a text starts with an object or a list of texts, perhaps in one of the
// wrappers. It reads only the start, so it also knows JSON that is broken, or split by markup.
func StartsLikeData(text string) bool {
	start := strings.TrimSpace(text)
	start = start[:min(len(start), wrapperLength)]
	return strings.ContainsAny(start, "{[") && dataStart().MatchString(start[len(wrapper().FindString(start)):])
}

// eventData returns, a line each, the data of those events in a stream that hold JSON.
func eventData(text string) string {
	field, _, _ := strings.Cut(strings.TrimLeft(text[:min(len(text), wrapperLength)], "\r\n"), ":")
	if field != "data" && field != "event" && field != "id" && field != "retry" && field != "" {
		return ""
	}
	var all, event []byte
	for line := range strings.Lines(text + "\n\n") {
		if data, isData := strings.CutPrefix(line, "data:"); isData {
			event = append(event, data...)
		} else if strings.TrimSpace(line) == "" {
			if json.Valid(event) {
				all = append(all, event...)
			}
			event = event[:0]
		}
	}
	return string(all)
}

// IsDocument reports whether text is one or more JSON objects or arrays, or one JSON string.
func IsDocument(text string) bool {
	text = strings.TrimSpace(text)
	if !strings.HasPrefix(text, "{") && !strings.HasPrefix(text, "[") {
		return strings.HasPrefix(text, `"`) && json.Valid([]byte(text))
	}
	decoder := json.NewDecoder(strings.NewReader(text))
	for {
		var value json.RawMessage
		if err := decoder.Decode(&value); err != nil {
			return errors.Is(err, io.EOF)
		}
	}
}
