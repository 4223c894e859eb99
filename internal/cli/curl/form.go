package curl

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"io"
	"mime"
	"net/http"
	"path/filepath"
	"regexp"
	"strings"

	"golang.org/x/net/http/httpguts"

	"github.com/tabwire/tabwire/internal/base/failure"
)

// A field is one -F: name=text, name=@FILE to upload it, or name=<FILE for its
// content as text. Any of them may end in ;type=TYPE and ;filename=NAME.
type field struct {
	name        string
	source      string // "@", "<" or ""
	value       string // the text, or the path
	contentType string
	filename    string
}

var (
	fieldOption = regexp.MustCompile(`;\s*(type|filename)=`)
	quotedValue = regexp.MustCompile(`(?s)^"((?:[^"\\]|\\.)*)"`)
	unescape    = strings.NewReplacer(`\"`, `"`, `\\`, `\`)
	// As the HTML standard has browsers escape a name.
	escapeName = strings.NewReplacer(`"`, "%22", "\r", "%0D", "\n", "%0A")
)

func parseField(argument string) (field, error) {
	var f field
	var rest string
	var found bool
	if f.name, rest, found = strings.Cut(argument, "="); !found || f.name == "" {
		return f, failure.BadRequest("a form field is not a name, an equals sign and a value",
			"Write it like -F title=Receipt or -F scan=@receipt.pdf.")
	}
	if strings.HasPrefix(rest, "@") || strings.HasPrefix(rest, "<") {
		f.source, rest = rest[:1], rest[1:]
	}
	for f.value, rest = cutValue(rest); rest != ""; {
		option := fieldOption.FindStringSubmatch(rest)
		if option[1] == "type" {
			f.contentType, rest = cutValue(rest[len(option[0]):])
		} else {
			f.filename, rest = cutValue(rest[len(option[0]):])
		}
	}
	if !httpguts.ValidHeaderFieldValue(f.contentType) {
		return f, failure.BadRequest(fmt.Sprintf("the type of the form field %q has a control character in it", f.name),
			"Write it like ;type=image/png.")
	}
	if f.source == "@" {
		f.filename = cmp.Or(f.filename, filepath.Base(f.value))
		byExtension, _, _ := strings.Cut(mime.TypeByExtension(filepath.Ext(f.filename)), ";")
		f.contentType = cmp.Or(f.contentType, byExtension, "application/octet-stream")
	}
	return f, nil
}

// cutValue takes one value, which may be in double quotes. The rest is empty or starts with an option.
func cutValue(text string) (value, rest string) {
	if quoted := quotedValue.FindStringSubmatch(text); quoted != nil {
		rest = text[len(quoted[0]):]
		if next := fieldOption.FindStringIndex(rest); rest == "" || next != nil && next[0] == 0 {
			return unescape.Replace(quoted[1]), rest
		}
	}
	if next := fieldOption.FindStringIndex(text); next != nil {
		return text[:next[0]], text[next[0]:]
	}
	return text, ""
}

func (f field) part(in *inputs) (body, error) {
	head := `Content-Disposition: form-data; name="` + escapeName.Replace(f.name) + `"`
	if f.filename != "" {
		head += `; filename="` + escapeName.Replace(f.filename) + `"`
	}
	if f.contentType != "" {
		head += "\r\nContent-Type: " + f.contentType
	}
	head += "\r\n\r\n"
	if f.source == "" {
		return body{piece(head), piece(f.value)}, nil
	}
	content, err := in.open(f.value)
	return body{piece(head), content}, err
}

// formBody takes its boundary from a hash of the parts. So a second try is the
// same request, which a one-shot grant lets through, and no part can contain it.
func formBody(arguments []string, header http.Header, in *inputs) (body, error) {
	var parts []body
	hash := sha256.New()
	for _, argument := range arguments {
		f, err := parseField(argument)
		if err != nil {
			return nil, err
		}
		part, err := f.part(in)
		if err != nil {
			return nil, err
		}
		if _, err := io.Copy(hash, part.reader()); err != nil {
			return nil, unreadable(err)
		}
		parts = append(parts, part)
	}
	boundary := fmt.Sprintf("tabwire-%x", hash.Sum(nil)[:20])
	setDefault(header, "Content-Type", "multipart/form-data")
	if given := header.Get("Content-Type"); given != "" {
		mediaType, parameters, err := mime.ParseMediaType(given)
		if err != nil {
			return nil, failure.BadRequest("the Content-Type is not a media type", "Leave it out: -F sets it.")
		}
		parameters["boundary"] = boundary
		header.Set("Content-Type", mime.FormatMediaType(mediaType, parameters))
	}
	var content body
	for _, part := range parts {
		content = append(append(content, piece("--"+boundary+"\r\n")), part...)
		content = append(content, piece("\r\n"))
	}
	return append(content, piece("--"+boundary+"--\r\n")), nil
}
