// Package convert turns a site's response into what a person or a model can read.
package convert

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"

	"github.com/tabwire/tabwire/bridge"
)

const (
	// MaxText is the largest body that is turned into text.
	MaxText = 10 << 20
	// maxImage is the largest image that is read, to be shown or scaled down.
	maxImage = MaxText
	// sniffLength is how much http.DetectContentType looks at.
	sniffLength = 512
)

// Kind says how a body can be shown.
type Kind int

// The kinds of body.
const (
	Text Kind = iota
	Image
	Binary
	PDF
)

// Body is a response body that has been read.
type Body struct {
	Kind Kind
	// MediaType has no parameters. It is sniffed if the site gave none, or a wrong one.
	MediaType string
	// Text is a Text body, in UTF-8.
	Text string
	// Image is an Image body.
	Image []byte

	pdf        []byte
	size       int64 // of a Binary body; -1 if it is only known to exceed MaxText
	url        *url.URL
	charset    string // of a Text body, as it came
	unfinished bool
}

// Read reads resp.Body, but no further than its kind needs, and leaves it open.
// Text over MaxText is too_large.
func Read(resp *http.Response) (*Body, error) {
	reader := bufio.NewReaderSize(resp.Body, sniffLength)
	start, err := reader.Peek(sniffLength)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	mediaType, label := contentType(resp.Header)
	body := &Body{size: resp.ContentLength}
	body.Kind, body.MediaType = classify(mediaType, label, start)
	if resp.Request != nil {
		body.url = resp.Request.URL
	}
	switch {
	case len(start) == 0: // Also a HEAD, whose length is that of a body never sent.
		body.Kind, err = Text, nil
	case body.Kind == Text:
		err = body.readText(reader, label)
	case body.Kind == Image && body.size <= maxImage:
		body.Image, err = body.readUpTo(reader, maxImage)
	case body.Kind == PDF && body.size <= MaxText:
		body.pdf, err = body.readUpTo(reader, MaxText)
	default:
		err = body.measure(reader, 0)
	}
	if err != nil {
		return nil, err
	}
	return body, nil
}

func (b *Body) readText(reader io.Reader, label string) error {
	if b.size <= MaxText {
		data, err := io.ReadAll(io.LimitReader(reader, MaxText+1))
		if err != nil {
			return err
		}
		if len(data) <= MaxText {
			if isHTML(b.MediaType) && holdsJSON(data) {
				b.MediaType = jsonType
			}
			b.charset = encodingOf(data, b.MediaType, label)
			b.Text, err = decode(data, b.charset)
			return err
		}
	}
	return &bridge.Error{
		Code:    bridge.CodeTooLarge,
		Message: "the response is over 10 MiB, the limit for text",
		Remedy:  "Ask the site for less, or save the response to a file with `tabwire fetch -o FILE URL`.",
		Sent:    true,
	}
}

// readUpTo returns the whole body, or makes b Binary if it is larger than limit.
func (b *Body) readUpTo(reader io.Reader, limit int64) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(reader, limit+1))
	if err != nil {
		return nil, err
	}
	if int64(len(data)) > limit {
		return nil, b.measure(reader, int64(len(data)))
	}
	b.size = int64(len(data))
	return data, nil
}

// measure makes b Binary, and counts the rest of it if the site gave no length.
func (b *Body) measure(rest io.Reader, counted int64) error {
	b.Kind = Binary
	if b.size > counted {
		return nil
	}
	n, err := io.Copy(io.Discard, io.LimitReader(rest, MaxText+1-counted))
	if b.size = counted + n; b.size > MaxText {
		b.size = -1
	}
	return err
}

// Describe names the type and size of a body that is not Text.
func (b *Body) Describe() string {
	if b.size < 0 {
		return b.MediaType + ", over 10 MiB"
	}
	return fmt.Sprintf("%s, %d bytes", b.MediaType, b.size)
}

// IsHTML reports whether the body is a page.
func (b *Body) IsHTML() bool { return b.Kind == Text && isHTML(b.MediaType) }

// peek returns the start of the body and puts it back, with the error that ended it, if any.
func peek(resp *http.Response, length int) []byte {
	reader := bufio.NewReaderSize(resp.Body, length)
	start, err := reader.Peek(length)
	var whole io.Reader = reader
	if err != nil {
		whole = io.MultiReader(bytes.NewReader(start), failedReader{err})
	}
	resp.Body = struct {
		io.Reader
		io.Closer
	}{whole, resp.Body}
	return start
}

type failedReader struct{ err error }

func (r failedReader) Read([]byte) (int, error) { return 0, r.err }
