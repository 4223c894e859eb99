package direct

import (
	"bytes"
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/tabwire/tabwire/bridge"
)

// Each echo is further from the others than the margin.
var (
	filler       = strings.Repeat("0123456789", 500)
	echoes       = secret + filler + "hunter2&sol;hunter2" + filler + secret
	maskedEchoes = strings.Repeat("*", 15) + filler + strings.Repeat("*", 19) + filler + strings.Repeat("*", 15)
)

func servingEchoes(w http.ResponseWriter, r *http.Request) {
	http.ServeContent(w, r, "", time.Time{}, strings.NewReader(echoes))
}

func TestRangesCannotCollectAnEcho(t *testing.T) {
	f := newFixture(t, domains+bearer, servingEchoes)
	size := len(echoes)
	want := func(asked string, first, last int) {
		t.Helper()
		got := f.get(api, "Range: "+asked).want(206)
		if got.text != maskedEchoes[first:last+1] || got.ContentLength != int64(len(got.text)) ||
			got.Header.Get("Content-Range") != fmt.Sprintf("bytes %d-%d/%d", first, last, size) {
			t.Errorf("%s gave %.40q, %v", asked, got.text, got.Header)
		}
	}
	for _, around := range []int{0, 5010, size - 30} {
		for first := around; first < around+30; first++ {
			want(fmt.Sprintf("bytes=%d-%d", first, first), first, first)
			want(fmt.Sprintf("Bytes = %d-", first), first, size-1)
			want(fmt.Sprintf("bytes=-%d", size-first), first, size-1)
			want(fmt.Sprintf("bytes=0-%d", first), 0, first)
		}
	}
	want("bytes=5-99999", 5, size-1)
	want("bytes=-99999", 0, size-1)
	for _, first := range []int{size, 9 * size} {
		if got := f.get(api, fmt.Sprintf("Range: bytes=%d-", first)).want(416); got.Header.Get("Content-Range") != fmt.Sprint("bytes */", size) {
			t.Errorf("past the end, got %v", got.Header)
		}
	}
	for _, asked := range [][]string{{"Range: bytes=0-6,7-14"}, {"Range: bytes=0-6", "range: bytes=7-14"}, {"Range: bytes=+0-6"}, {"Range: bytes=0-6", `If-Range: "old"`}} {
		if got := f.get(api, asked...).want(200); strings.Contains(got.text, "hunter") || !strings.Contains(got.text, filler) {
			t.Errorf("%s gave %.40q", asked, got.text)
		}
	}
}

func TestPartsThatTheSiteChooses(t *testing.T) {
	f := newFixture(t, domains+bearer, func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/compressed" {
			w.Header().Set("Content-Encoding", "gzip")
			http.ServeContent(w, r, "", time.Time{}, bytes.NewReader(compress([]byte(echoes), "gzip")))
			return
		}
		r.Header.Set("Range", r.Header.Get("X-Range"))
		servingEchoes(w, r)
	})
	f.get(api, "X-Range: bytes=0-6").wantFailure(bridge.CodeUnsupported, true)
	f.get(api, "X-Range: bytes=0-6,7-14").wantFailure(bridge.CodeUnsupported, true)
	f.get(api, "X-Range: bytes=5020-", "Range: bytes=5020-").wantFailure(bridge.CodeUnsupported, true)
	f.get(api, "X-Range: bytes=0-6", "Range: bytes=0-6").wantFailure(bridge.CodeUnsupported, true)
	f.get(api+"/compressed", "Range: bytes=0-").wantFailure(bridge.CodeUnsupported, true)
	if got := f.get(api, "X-Range: bytes=0-").want(206); got.text != maskedEchoes {
		t.Errorf("the whole body came as %.40q", got.text)
	}
	// This site sends no more than 5021 bytes at a time, which ends within an echo.
	got := f.get(api, "X-Range: bytes=0-5020", "Range: bytes=0-").want(206)
	if got.text == "" || !strings.HasPrefix(maskedEchoes, got.text) || !strings.HasPrefix(got.Header.Get("Content-Range"), fmt.Sprintf("bytes 0-%d/", len(got.text)-1)) {
		t.Errorf("got %d bytes, %v", len(got.text), got.Header)
	}
}

func TestOtherRangesAreSentAsTheyAre(t *testing.T) {
	for _, c := range []struct{ table, method, asked string }{
		{domains, "GET", "bytes=3-4"},
		{domains + bearer, "GET", "items=3-4"},
		{domains + writes + bearer, "PUT", "bytes=3-4"},
	} {
		f := newFixture(t, c.table, func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Content-Range", "items 3-4/9")
			w.WriteHeader(http.StatusPartialContent)
			fmt.Fprint(w, "[3,4]")
		})
		got := f.send(c.method, api, "", "Range: "+c.asked).want(206)
		if sent := f.wantReceived(1)[0].Header.Get("Range"); sent != c.asked || got.text != "[3,4]" {
			t.Errorf("%+v was sent as %q, and gave %q", c, sent, got.text)
		}
	}
}
