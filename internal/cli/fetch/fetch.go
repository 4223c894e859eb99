// Package fetch sends one request for a person or a script, and writes out the answer.
package fetch

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"

	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/output/terminal"
	"github.com/tabwire/tabwire/internal/site/sites"
	"github.com/tabwire/tabwire/internal/tools/answer"
)

// A Job says how to wait, and what to do with the response.
type Job struct {
	Render   bool   // read the page as the browser shows it
	NoWait   bool   // fail at once where a card would be waited for
	Output   string // a path; "" is stdout, and "-" is stdout byte for byte even at a terminal
	Include  bool   // write the status line and headers first
	Markdown bool
	JQ       string
	Select   string
	// Submit, if it is not nil, makes the request's URL a page and its body the changes to a form there.
	Submit *Submit

	Stdout, Stderr io.Writer
}

// Run sends req by the site's route. It writes the body whatever the status.
func (j Job) Run(site *sites.Site, req *http.Request) error {
	if err := j.query().Check(); err != nil {
		return failure.Advise(err, "Nothing was sent.")
	}
	out, err := openOutput(j.Output, j.Stdout)
	if err != nil {
		return err
	}
	defer out.discard()
	if req.Header.Get("User-Agent") != "" {
		terminal.Say(j.Stderr, "The User-Agent header cannot be changed, and was left out.")
	}
	if req.Header.Get("Date") != "" && site.Route.ViaBrowser() {
		terminal.Say(j.Stderr, "A browser cannot send the Date header, so it was left out.")
	}

	caller, request := Caller(site, !j.NoWait, j.Stderr), answer.Request{Request: req, Render: j.Render, Read: j.reader(out), ShowsBody: true}
	var result *answer.Result
	if j.Submit != nil {
		result = j.Submit.send(caller, request)
	} else {
		result = caller.Send(request)
	}
	SayRemarks(j.Stderr, result)
	if result.Response == nil {
		return result.Err
	}
	if j.converts() {
		if err := j.writeConverted(req.Context(), out, result); err != nil {
			return err
		}
	}
	// As with curl, a 3xx that leads nowhere, such as a 304, is an answer to print.
	if status := result.Response.StatusCode; status/100 == 3 && result.Verdict != answer.SignedOut {
		if e := failure.From(result.Err); result.Verdict == answer.Unknown {
			terminal.Say(j.Stderr, "Note that %s. %s", e.Message, e.Remedy)
		}
		return nil
	}
	return result.Err
}

// statusText leaves out the site's own reason phrase, which HTTP/2 does not have anyway.
func statusText(resp *http.Response) string {
	return strings.TrimSpace(fmt.Sprintf("%d %s", resp.StatusCode, http.StatusText(resp.StatusCode)))
}

func (j Job) write(out *output, resp *http.Response, content io.Reader, size int64) error {
	var head strings.Builder
	if j.Include {
		writeHeads(&head, resp)
	}
	if j.Output == "" && terminal.Is(out.Writer) {
		return j.show(head.String(), content)
	}
	if _, err := io.WriteString(out, head.String()); err != nil {
		return err
	}
	showsProgress := out.final != "" && terminal.Is(j.Stderr)
	progress := terminal.NewProgress(j.Stderr, size)
	if showsProgress {
		content = io.TeeReader(content, progress)
	}
	written, err := io.Copy(out, content)
	progress.Clear()
	if err == nil {
		err = out.commit()
	}
	if err == nil && showsProgress {
		terminal.Say(j.Stderr, "Saved %s to %s.", terminal.Size(written), j.Output)
	}
	return err
}

func (j Job) show(head string, content io.Reader) error {
	err := cmp.Or(terminal.Show(j.Stdout, strings.NewReader(head)), terminal.Show(j.Stdout, content))
	if errors.Is(err, terminal.ErrBinary) {
		terminal.Say(j.Stderr, "The body is binary, and was not shown. Save it with -o FILE, or print it anyway with -o -.")
		return nil
	}
	return err
}

// writeHeads writes the head of every redirect on the way too, as curl does.
func writeHeads(w io.Writer, resp *http.Response) {
	if resp.Request != nil && resp.Request.Response != nil {
		writeHeads(w, resp.Request.Response)
	}
	_, _ = fmt.Fprintf(w, "%s %s\r\n", cmp.Or(resp.Proto, "HTTP/1.1"), statusText(resp))
	_ = resp.Header.Write(w)
	_, _ = io.WriteString(w, "\r\n")
}
