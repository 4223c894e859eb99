package direct

import (
	"bufio"
	"compress/flate"
	"compress/gzip"
	"compress/zlib"
	"context"
	"io"
	"net/http"
	"slices"
	"strings"
)

const maxEncodings = 4

var decoders = map[string]func(io.Reader) (io.Reader, error){
	"gzip":    func(r io.Reader) (io.Reader, error) { return gzip.NewReader(r) },
	"x-gzip":  func(r io.Reader) (io.Reader, error) { return gzip.NewReader(r) },
	"deflate": inflate,
}

// inflate takes a stream with or without the zlib wrapper, as browsers do.
func inflate(r io.Reader) (io.Reader, error) {
	buffered := bufio.NewReader(r)
	head, err := buffered.Peek(2)
	if len(head) == 0 {
		return nil, err
	}
	if len(head) == 2 && head[0]&0x0f == 8 && (int(head[0])<<8|int(head[1]))%31 == 0 {
		return zlib.NewReader(buffered)
	}
	return flate.NewReader(buffered), nil
}

// encodingsOf lists an answer's layers of compression, from the innermost.
func encodingsOf(header http.Header) []string {
	names := strings.FieldsFunc(strings.ToLower(strings.Join(header.Values("Content-Encoding"), ",")), func(r rune) bool { return r == ',' || r == ' ' })
	return slices.DeleteFunc(names, func(name string) bool { return name == "identity" })
}

func canDecode(encodings []string) bool {
	return len(encodings) <= maxEncodings && !slices.ContainsFunc(encodings, func(name string) bool { return decoders[name] == nil })
}

// decode undoes the encodings, until ctx ends.
func decode(ctx context.Context, content io.Reader, encodings []string) io.Reader {
	for _, name := range slices.Backward(encodings) {
		content = &decoder{ctx: ctx, source: content, open: decoders[name]}
	}
	return content
}

// decoder opens at the first Read, so that headers are returned without waiting for the body.
//
// Each layer watches the context itself. A few bytes that have already arrived
// can keep the layer above busy for hours, within one Read that yields nothing.
type decoder struct {
	ctx             context.Context
	source, decoded io.Reader
	open            func(io.Reader) (io.Reader, error)
	err             error
}

func (d *decoder) Read(p []byte) (int, error) {
	if err := d.ctx.Err(); err != nil {
		return 0, err
	}
	if d.decoded == nil && d.err == nil {
		d.decoded, d.err = d.open(d.source)
	}
	if d.err != nil {
		return 0, d.err
	}
	return d.decoded.Read(p)
}
