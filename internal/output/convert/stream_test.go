package convert

import (
	"io"
	"net/http"
	"testing"
	"testing/synctest"
	"time"
)

func TestABodyThatStaysOpen(t *testing.T) {
	const event = "data: 1\n\n"
	for _, c := range []struct {
		method, contentType string
		pause, wantTime     time.Duration
		events, wantEvents  int
	}{
		{http.MethodGet, "text/event-stream", time.Hour, streamSilence, 2, 1},
		{http.MethodGet, "text/event-stream", 1500 * time.Millisecond, streamTime, 100, 7},
		{http.MethodGet, "text/event-stream", time.Second, 3 * time.Second, 3, 3},
		{http.MethodPost, "text/event-stream", 5 * time.Second, 15 * time.Second, 3, 3},
		{http.MethodGet, "application/json", time.Hour, anyBodyTime, 2, 1},
	} {
		synctest.Test(t, func(t *testing.T) {
			resp := response(c.contentType, "")
			reader, writer := io.Pipe()
			resp.Body, resp.Request.Method = reader, c.method
			ctx := t.Context()
			go func() {
				defer writer.Close()
				for range c.events {
					_, _ = io.WriteString(writer, event)
					select {
					case <-time.After(c.pause):
					case <-ctx.Done():
					}
				}
			}()
			start := time.Now()
			body, err := ReadSoFar(resp)
			if err != nil {
				t.Fatal(err)
			}
			got, _ := body.Convert(ctx, Query{})
			if len(got.Text) != c.wantEvents*len(event) || time.Since(start) != c.wantTime || (hints(got) != "") != (c.wantEvents < c.events) {
				t.Errorf("%+v: got %+v after %v", c, got, time.Since(start))
			}
		})
	}
}
