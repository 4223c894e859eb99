// Package fetch sends one request for a person or a script, and writes out the answer.
package fetch

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/internal/base/redirect"
	"github.com/tabwire/tabwire/internal/base/tokenhint"
	"github.com/tabwire/tabwire/internal/output/convert"
	"github.com/tabwire/tabwire/internal/output/terminal"
	"github.com/tabwire/tabwire/internal/site/config"
	"github.com/tabwire/tabwire/internal/site/sites"
	"github.com/tabwire/tabwire/internal/tools/answer"
	"github.com/tabwire/tabwire/internal/tools/submit"
)

// A Job says how to wait, and what to do with the response.
type Job struct {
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
		return err
	}
	viaBrowser := site.Config.Via == config.ViaBrowser
	out, err := openOutput(j.Output, j.Stdout)
	if err != nil {
		return err
	}
	defer out.discard()
	if req.Header.Get("User-Agent") != "" {
		terminal.Say(j.Stderr, "The User-Agent header cannot be changed, and was left out.")
	}
	if req.Header.Get("Date") != "" && viaBrowser {
		terminal.Say(j.Stderr, "A browser cannot send the Date header, so it was left out.")
	}

	client := Client(site, !j.NoWait, j.Stderr)
	send := client.Do
	if j.Submit != nil {
		send = func(req *http.Request) (*http.Response, error) {
			return j.Submit.send(req, submit.Job{Site: site.Name, Client: client, ViaBrowser: viaBrowser})
		}
	}
	resp, err := send(req)
	if err != nil {
		return err
	}
	defer func() { _ = resp.Body.Close() }()

	if err := redirect.CheckWithheld(resp); err != nil {
		return err
	}
	if note := redirect.Note(resp); note != "" {
		terminal.Say(j.Stderr, "%s", note)
	}
	wall := convert.BotWall(resp)
	if host := resp.Header.Get(bridge.HeaderWithheldHost); host != "" {
		terminal.Say(j.Stderr, "The site answered %d with a redirect to %s, which is outside its domains and was not followed.", resp.StatusCode, host)
	}
	watched := &watchedBody{ReadCloser: resp.Body}
	resp.Body = watched
	body, err := j.content(resp, viaBrowser)
	if err == nil {
		err = j.write(out, resp, body.Reader, body.size)
	}
	if err != nil {
		return redirect.AfterAnswer(resp, err)
	}
	if wall != nil {
		return wall
	}
	hint := answer.SignInHint(req.Context(), resp, body.page(), viaBrowser)
	if resp.StatusCode < http.StatusBadRequest {
		if hint != "" {
			terminal.Say(j.Stderr, "%s", hint)
		}
		return nil
	}
	if hint == "" && watched.hasBytes {
		hint = "The body of its answer may say why."
	}
	return &bridge.Error{
		Code:    bridge.CodeSiteError,
		Message: "the site answered " + statusText(resp),
		Remedy:  cmp.Or(strings.TrimSpace(hint+" "+tokenhint.For(resp)), "Its answer has no body. Check the URL and the request."),
		Sent:    true,
	}
}

// watchedBody notices whether a body has anything in it.
type watchedBody struct {
	io.ReadCloser
	hasBytes bool
}

func (b *watchedBody) Read(p []byte) (int, error) {
	n, err := b.ReadCloser.Read(p)
	b.hasBytes = b.hasBytes || n > 0
	return n, err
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
