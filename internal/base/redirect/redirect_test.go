package redirect

import (
	"context"
	"fmt"
	"net/http"
	"runtime"
	"slices"
	"strings"
	"testing"
	"weak"

	"github.com/tabwire/tabwire/internal/base/class"
	"github.com/tabwire/tabwire/internal/dev/testkit"
)

// failingThird answers two requests with redirects, classes the first as firstClass, and fails the third.
func failingThird(firstClass string) Sender {
	count := 0
	return func(req *http.Request) (*Hop, error) {
		if count++; count == 3 {
			return nil, context.DeadlineExceeded
		}
		resp := &http.Response{StatusCode: http.StatusFound, Header: http.Header{"Location": {fmt.Sprint("/", count)}}, Body: http.NoBody, Request: req}
		if count == 1 {
			return &Hop{Response: resp, Class: firstClass, Note: "just once"}, nil
		}
		return &Hop{Response: resp, Class: class.Read}, nil
	}
}

// The request is a GET, so only the route's own word makes it a write.
func TestATimeoutAfterAWritesRedirectInvitesNoRetry(t *testing.T) {
	for _, first := range []string{class.Read, class.Write} {
		req, _ := http.NewRequest(http.MethodGet, "https://shop.example/", nil)
		last, followed := Follow(req, failingThird(first))
		program := Client(failingThird(first))
		_, fromProgram := program.Do(req)
		for _, err := range []error{followed, fromProgram} {
			got, wasWrite := last.Then(err), first == class.Write
			if got.Timeout() == wasWrite || !got.Sent || (strings.Count(got.Remedy, "the GET with status 302") == 1) != wasWrite {
				t.Errorf("after a %s: got %+v", first, got)
			}
		}
		if !slices.Equal(last.Notes(), []string{"just once"}) {
			t.Errorf("the notes are %q", last.Notes())
		}
	}
}

func TestAHopIsKeptOnlyAsLongAsItsResponse(t *testing.T) {
	req, _ := http.NewRequest(http.MethodGet, "https://shop.example/", nil)
	resp, _ := failingThird(class.Destructive).RoundTrip(req)
	key := weak.Make(resp)
	if runtime.GC(); HopOf(resp).Class != class.Destructive || resp.Header.Get(NoteHeader) != "just%20once" {
		t.Fatalf("got %+v", HopOf(resp))
	}
	testkit.Eventually(t, "the hop is forgotten", func() bool {
		runtime.GC()
		_, isKept := handedOut.Load(key)
		return !isKept
	})
}
