package fetch

import (
	"encoding/json"
	"errors"
	"io"
	"mime"
	"mime/multipart"
	"net/http"
	"net/url"
	"strings"

	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/output/form"
	"github.com/tabwire/tabwire/internal/tools/answer"
	"github.com/tabwire/tabwire/internal/tools/submit"
)

// Submit says which form of a page to send.
type Submit struct {
	Form, Button string
	Waiting      *submit.Waiting
}

func (s *Submit) send(caller answer.Caller, req answer.Request) *answer.Result {
	changes, err := changesIn(req.Request)
	if err != nil {
		return caller.Failed(failure.BadRequest("the fields to change cannot be read: "+err.Error(),
			"Give each as --data-urlencode NAME=TEXT, which takes any text, or as -F NAME=@FILE."))
	}
	changes.Button = s.Button
	header := req.Header.Clone()
	header.Del("Content-Type") // It describes the changes, and not the form.
	return submit.Send(req.Context(), submit.Job{Caller: caller, Page: req.URL, Form: s.Form, Changes: changes, Header: header, Taking: req}, s.Waiting)
}

// changesIn reads back the body that -d, --data-urlencode, -F or --json made, so each flag keeps its meaning.
func changesIn(req *http.Request) (form.Changes, error) {
	changes := form.Changes{Values: map[string][]string{}, Files: map[string][]form.File{}}
	if req.Body == nil {
		return changes, nil
	}
	var err error
	switch mediaType, parameters, _ := mime.ParseMediaType(req.Header.Get("Content-Type")); mediaType {
	case "multipart/form-data":
		err = addParts(changes, multipart.NewReader(req.Body, parameters["boundary"]))
	case "application/json":
		var object map[string]any
		decoder := json.NewDecoder(req.Body)
		decoder.UseNumber()
		if decoder.Decode(&object) != nil {
			return changes, errors.New("they are not a JSON object")
		}
		changes.Values = form.Values(object)
		if req.Header.Get("Accept") == mediaType {
			req.Header.Del("Accept") // --json asks for JSON, and the form is on a page.
		}
	default:
		err = addPairs(changes, req.Body)
	}
	return changes, err
}

func addPairs(changes form.Changes, body io.Reader) error {
	text, err := io.ReadAll(body)
	if err != nil {
		return err
	}
	for pair := range strings.FieldsFuncSeq(string(text), func(r rune) bool { return r == '&' }) {
		name, value, hasValue := strings.Cut(pair, "=")
		name, badName := url.QueryUnescape(name)
		value, badValue := url.QueryUnescape(value)
		if !hasValue || badName != nil || badValue != nil {
			return errors.New("one has no equals sign, or has a % or & that is not encoded")
		}
		changes.Values[name] = append(changes.Values[name], value)
	}
	return nil
}

func addParts(changes form.Changes, parts *multipart.Reader) error {
	for {
		part, err := parts.NextRawPart()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		content, err := io.ReadAll(part)
		if err != nil {
			return err
		}
		if name := part.FormName(); part.FileName() == "" {
			changes.Values[name] = append(changes.Values[name], string(content))
		} else {
			changes.Files[name] = append(changes.Files[name], form.File{Name: part.FileName(), MediaType: part.Header.Get("Content-Type"), Content: content})
		}
	}
}
