package redact

import (
	"errors"
	"io"
)

const readSize = 32 << 10

// A stream masks across chunks. It holds back only bytes that may begin a
// secret, so an event stream or a log line is not delayed.
type stream struct {
	matcher   *matcher
	cover     cover
	held, out []byte
}

// next returns what can be passed on. The result is valid until the next call.
func (s *stream) next(chunk []byte, last bool) []byte {
	if len(s.held) > 0 {
		s.held = append(s.held, chunk...)
		chunk = s.held
	}
	var tail []byte
	s.out, tail = s.matcher.mask(s.out[:0], chunk, s.cover, last)
	s.held = append(s.held[:0], tail...)
	return s.out
}

// Reader returns source with the secrets masked.
func (s *Secrets) Reader(source io.Reader) io.Reader {
	return s.reader(source, withMask)
}

// SameLengthReader returns source with a star for each byte of a secret, so that all else keeps its offset.
func (s *Secrets) SameLengthReader(source io.Reader) io.Reader {
	return s.reader(source, withStars)
}

func (s *Secrets) reader(source io.Reader, cover cover) io.Reader {
	return &reader{source: source, stream: stream{matcher: s.current(), cover: cover}, chunk: make([]byte, readSize)}
}

type reader struct {
	source       io.Reader
	stream       stream
	chunk, ready []byte
	err          error
}

func (r *reader) Read(p []byte) (int, error) {
	for len(r.ready) == 0 && r.err == nil {
		var n int
		n, r.err = r.source.Read(r.chunk)
		// After a failure the held bytes may be most of a secret, so they are dropped.
		r.ready = r.stream.next(r.chunk[:n], errors.Is(r.err, io.EOF))
	}
	if len(r.ready) == 0 {
		return 0, r.err
	}
	n := copy(p, r.ready)
	r.ready = r.ready[n:]
	return n, nil
}

// Writer passes text on to sink with the secrets masked. Close writes what was
// held back, and leaves sink open.
func (s *Secrets) Writer(sink io.Writer) io.WriteCloser {
	return &writer{sink, stream{matcher: s.current(), cover: withMask}}
}

type writer struct {
	sink   io.Writer
	stream stream
}

func (w *writer) Write(p []byte) (int, error) {
	if _, err := w.sink.Write(w.stream.next(p, false)); err != nil {
		return 0, err
	}
	return len(p), nil
}

func (w *writer) Close() error {
	_, err := w.sink.Write(w.stream.next(nil, true))
	return err
}
