package curl

import (
	"context"
	"fmt"
	"io"
	"os"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/protocol"
)

const maxBody = protocol.MaxRequestBody

// inputs opens the files that a command line names, where "-" is stdin.
type inputs struct {
	ctx   context.Context
	stdin io.Reader // nil once it has been read
	files []*os.File
}

func (in *inputs) open(path string) (*io.SectionReader, error) {
	if path == "-" {
		stdin := in.stdin
		in.stdin = nil
		if stdin == nil {
			return nil, failure.BadRequest("two arguments read stdin", "Put one of them in a file.")
		}
		return in.buffer("stdin", stdin)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, unreadable(err)
	}
	in.files = append(in.files, file)
	info, err := file.Stat()
	switch {
	case err != nil:
		return nil, unreadable(err)
	case info.Size() > maxBody:
		return nil, tooLarge(path)
	case info.Mode().IsRegular() && info.Size() > 0: // a file under /proc has content and no size
		return io.NewSectionReader(file, 0, info.Size()), nil
	}
	return in.buffer(path, file)
}

// buffer holds what can be read only once. Reading a terminal or a pipe cannot
// be interrupted, so it happens aside, where Ctrl-C can leave it behind.
func (in *inputs) buffer(name string, stream io.Reader) (*io.SectionReader, error) {
	var content strings.Builder
	done := make(chan error, 1)
	go func() {
		_, err := io.Copy(&content, io.LimitReader(stream, maxBody+1))
		done <- err
	}()
	select {
	case <-in.ctx.Done():
		return nil, in.ctx.Err()
	case err := <-done:
		if err != nil {
			return nil, unreadable(err)
		}
	}
	if content.Len() > maxBody {
		return nil, tooLarge(name)
	}
	return piece(content.String()), nil
}

// text drops a byte order mark, and decodes the UTF-16 that PowerShell writes.
func (in *inputs) text(path string) (string, error) {
	content, err := in.open(path)
	if err != nil {
		return "", err
	}
	var text strings.Builder
	text.Grow(int(content.Size()))
	if _, err := io.Copy(&text, transform.NewReader(content, unicode.BOMOverride(transform.Nop))); err != nil {
		return "", unreadable(err)
	}
	if strings.Contains(text.String(), "\x00") {
		return "", failure.BadRequest(fmt.Sprintf("%s is not text: it has zero bytes", path),
			"Save it as UTF-8, or send it as it is with --data-binary.")
	}
	return text.String(), nil
}

func unreadable(err error) error {
	return failure.BadRequest(err.Error(), "Check the path. A value that starts with @ names a file, and @- is stdin.")
}

func tooLarge(what string) error {
	return failure.New(failure.CodeTooLarge, fmt.Sprintf("%s is over %d MiB, the limit for a request body", what, maxBody>>20), "Send it in smaller parts.")
}
