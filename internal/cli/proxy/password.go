package proxy

import (
	"bytes"
	"errors"
	"io"
	"net/http"
	"regexp"
	"strings"
	"sync/atomic"

	"github.com/tabwire/tabwire/internal/base/failure"
)

// A program that uses TABWIRE_URL takes it for a part of the site's address, and so writes
// it into headers such as WebDAV's Destination. No site may learn the password in it.

// prefixPattern matches TABWIRE_URL or its path, also percent-encoded, and a scheme after it whose slashes may have been merged.
func prefixPattern(address, password string) *regexp.Regexp {
	anyEncoding := strings.NewReplacer(":", "(?::|%3A)", "/", "(?:/|%2F)", ".", `\.`).Replace
	return regexp.MustCompile(`(?i)(?:` + anyEncoding("http://"+address) + `)?` + anyEncoding("/"+password+"/") + `(?:(https?:)//?)?`)
}

func (p *Proxy) withoutPrefix(text string) string {
	return p.prefixes.ReplaceAllStringFunc(text, func(found string) string {
		if scheme := p.prefixes.FindStringSubmatch(found)[1]; scheme != "" {
			return scheme + "//"
		}
		return ""
	})
}

// cleanHead removes the prefix from a request's URL and headers. It fails if the password is there in any other form.
func (p *Proxy) cleanHead(target string, header http.Header) (string, error) {
	holdsPassword := func(text string) bool { return strings.Contains(strings.ToUpper(text), p.password) }
	if target = p.withoutPrefix(target); holdsPassword(target) {
		return "", holdsPasswordError("the URL")
	}
	_, basicPassword, _ := (&http.Request{Header: header}).BasicAuth()
	for name, values := range header {
		for i := range values {
			if values[i] = p.withoutPrefix(values[i]); holdsPassword(name + values[i] + basicPassword) {
				return "", holdsPasswordError("a header")
			}
		}
	}
	return target, nil
}

func holdsPasswordError(part string) *failure.Error {
	return failure.New(failure.CodeBadRequest, part+" of the request holds the proxy's password, which no site may get",
		"Write the site's own URL there, without TABWIRE_URL or the proxy's address.")
}

// A guardedBody fails where its source has the password. The length of a body has been
// announced and its bytes may be a file, so the password cannot just be left out.
type guardedBody struct {
	io.ReadCloser
	password []byte
	held     []byte // what has been read last, if it could be the start of the password
	ready    []byte
	err      error
	found    atomic.Bool
}

func (b *guardedBody) Read(p []byte) (int, error) {
	for len(b.ready) == 0 && b.err == nil && len(p) > 0 {
		var n int
		n, b.err = b.ReadCloser.Read(p)
		read := p[:n]
		if len(b.held) > 0 {
			read = append(b.held, read...)
		}
		if bytes.Contains(read, b.password) {
			b.found.Store(true)
			b.err = holdsPasswordError("the body")
			break
		}
		end := max(0, len(read)-len(b.password))
		for end < len(read) && (errors.Is(b.err, io.EOF) || !bytes.HasPrefix(b.password, read[end:])) {
			end++
		}
		n = copy(p, read[:end])
		b.ready, b.held = bytes.Clone(read[n:end]), bytes.Clone(read[end:])
		if n > 0 {
			return n, nil
		}
	}
	if len(b.ready) == 0 {
		return 0, b.err
	}
	n := copy(p, b.ready)
	b.ready = b.ready[n:]
	return n, nil
}
