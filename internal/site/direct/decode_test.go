package direct

import (
	"bytes"
	"context"
	"io"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/internal/base/failure"
)

func TestLayersOfEncodingAreLimited(t *testing.T) {
	serving := func(layers int) http.HandlerFunc {
		return func(w http.ResponseWriter, _ *http.Request) {
			w.Header()["Content-Encoding"] = strings.Fields(strings.Repeat("gzip ", layers))
			_, _ = w.Write(compress([]byte("tea"), strings.Repeat("gzip ", layers)))
		}
	}
	if got := newFixture(t, domains+bearer, serving(4)).get(api).want(200); got.text != "tea" {
		t.Errorf("four layers gave %q", got.text)
	}
	newFixture(t, domains+bearer, serving(5)).get(api).wantFailure(bridge.CodeUnsupported, true)
	if got := newFixture(t, domains, serving(5)).get(api).want(200); got.Uncompressed || len(got.Header["Content-Encoding"]) != 5 {
		t.Errorf("with no secret to look for, five layers came with %v", got.Header)
	}
}

// servingBomb answers with four layers of gzip, which hold a start and then a billion times the same filling.
func servingBomb(start, filling string) http.HandlerFunc {
	head, rest := compress([]byte(start), "gzip"), compress([]byte(filling), "gzip")
	for range 3 {
		head, rest = compress(head, "gzip"), compress(bytes.Repeat(rest, 1000), "gzip")
	}
	return func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Encoding", "gzip, gzip, gzip, gzip")
		_, _ = w.Write(append(head, rest...))
	}
}

func TestDecodingStopsWhenTheCallerDoes(t *testing.T) {
	for name, c := range map[string]struct {
		filling, code string
		stop          func(context.CancelFunc, io.Closer)
	}{
		"a deadline while nothing comes out": {"", bridge.CodeTimeout, nil},
		"canceling while nothing comes out":  {"", bridge.CodeCanceled, func(cancel context.CancelFunc, _ io.Closer) { cancel() }},
		"canceling while much comes out":     {strings.Repeat("x", 1000), bridge.CodeCanceled, func(cancel context.CancelFunc, _ io.Closer) { cancel() }},
		"closing the body":                   {"", bridge.CodeCanceled, func(_ context.CancelFunc, body io.Closer) { _ = body.Close() }},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t, domains+bearer, servingBomb("(", c.filling))
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			if c.stop == nil {
				ctx, c.stop = expiring{ctx}, func(cancel context.CancelFunc, _ io.Closer) { cancel() }
			}
			req, _ := http.NewRequestWithContext(ctx, http.MethodGet, api, nil)
			resp, err := f.Send(req)
			if err != nil {
				t.Fatal(err)
			}
			defer resp.Body.Close()
			if _, err := io.ReadFull(resp.Body, make([]byte, 1)); err != nil {
				t.Fatal(err)
			}
			ended := make(chan error, 1)
			go func() {
				_, err := io.Copy(io.Discard, resp.Body)
				ended <- err
			}()
			// The test passes whenever the stop comes. The pause lets it come in the middle of a Read.
			time.AfterFunc(20*time.Millisecond, func() { c.stop(cancel, resp.Body) })
			select {
			case err := <-ended:
				if err == nil || failure.From(err).Code != c.code {
					t.Errorf("got %v", err)
				}
			case <-time.After(time.Minute):
				t.Fatal("it is still decoding")
			}
		})
	}
}

// expiring is a context whose deadline passes when the test cancels it.
type expiring struct{ context.Context }

func (e expiring) Err() error {
	if e.Context.Err() != nil {
		return context.DeadlineExceeded
	}
	return nil
}
